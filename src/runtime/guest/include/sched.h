#ifndef _SCHED_H
#define _SCHED_H

int sched_yield(void);
int sched_getcpu(void);

#endif
