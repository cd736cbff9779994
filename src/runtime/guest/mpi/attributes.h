/* Values that a program hangs on communicators, datatypes and windows. */
#ifndef MMPI_ATTRIBUTES_H
#define MMPI_ATTRIBUTES_H

struct mmpi_attribute;

/* `object` is the handle that owns the list, which the program's callbacks get. */
int mmpi_copy_attributes(void *object, struct mmpi_attribute *list, struct mmpi_attribute **copies);
int mmpi_delete_attributes(void *object, struct mmpi_attribute **list);

/* Set with the first attribute, so that programs that have none link none of this. */
extern int (*mmpi_attribute_deleter)(void *object, struct mmpi_attribute **list);

#endif
