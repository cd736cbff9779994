/* Dates as text, in the "C" locale, with GNU's flags "-", "_" and "0". */
#include "calendar.h"
#include <stdio.h>
#include <string.h>

#define ASCTIME_BYTES 26
#define ABBREVIATED 3

static const char *const weekdays[] = {"Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"};
static const char *const months[] = {"January", "February", "March",     "April",   "May",      "June",
                                     "July",    "August",   "September", "October", "November", "December"};

static const char *day_name(const struct tm *date) { return date->tm_wday + 0u < 7 ? weekdays[date->tm_wday] : "?"; }
static const char *month_name(const struct tm *date) { return date->tm_mon + 0u < 12 ? months[date->tm_mon] : "?"; }
static int days_since_monday(const struct tm *date) { return (date->tm_wday + 6) % 7; }

/* An ISO 8601 week belongs to the year of its Thursday. */
static struct iso_date {
  int year, week;
} iso_date_of(const struct tm *date) {
  int year = TM_YEAR_BASE + date->tm_year, thursday = date->tm_yday - days_since_monday(date) + 3;
  if (thursday < 0) thursday += days_in_year(--year);
  else if (thursday >= days_in_year(year)) thursday -= days_in_year(year++);
  return (struct iso_date){year, thursday / 7 + 1};
}

/* The format that a letter is short for, if any. */
static const char *expansion_of(char letter) {
  switch (letter) {
  case 'c': return "%a %b %e %H:%M:%S %Y";
  case 'D':
  case 'x': return "%m/%d/%y";
  case 'F': return "%Y-%m-%d";
  case 'r': return "%I:%M:%S %p";
  case 'R': return "%H:%M";
  case 'T':
  case 'X': return "%H:%M:%S";
  default: return NULL;
  }
}

static const char *word_for(char letter, const struct tm *date) {
  switch (letter) {
  case 'a':
  case 'A': return day_name(date);
  case 'b':
  case 'B':
  case 'h': return month_name(date);
  case 'p': return date->tm_hour < 12 ? "AM" : "PM";
  case 'P': return date->tm_hour < 12 ? "am" : "pm";
  case 'z': return "+0000";
  case 'Z': return date->tm_zone && strcmp(date->tm_zone, "GMT") == 0 ? "GMT" : "UTC";
  case 'n': return "\n";
  case 't': return "\t";
  case '%': return "%";
  default: return NULL;
  }
}

struct number {
  long long value;
  int width; /* 0 if the letter stands for no number */
  char padding;
};

static struct number number_for(char letter, const struct tm *date) {
  int year = TM_YEAR_BASE + date->tm_year, hour_of_twelve = (date->tm_hour + 11) % 12 + 1;
  switch (letter) {
  case 'C': return (struct number){year / 100, 2, '0'};
  case 'd': return (struct number){date->tm_mday, 2, '0'};
  case 'e': return (struct number){date->tm_mday, 2, '_'};
  case 'g': return (struct number){iso_date_of(date).year % 100, 2, '0'};
  case 'G': return (struct number){iso_date_of(date).year, 1, '0'};
  case 'H': return (struct number){date->tm_hour, 2, '0'};
  case 'I': return (struct number){hour_of_twelve, 2, '0'};
  case 'j': return (struct number){date->tm_yday + 1, 3, '0'};
  case 'k': return (struct number){date->tm_hour, 2, '_'};
  case 'l': return (struct number){hour_of_twelve, 2, '_'};
  case 'm': return (struct number){date->tm_mon + 1, 2, '0'};
  case 'M': return (struct number){date->tm_min, 2, '0'};
  case 's': return (struct number){__seconds_of(date), 1, '0'};
  case 'S': return (struct number){date->tm_sec, 2, '0'};
  case 'u': return (struct number){days_since_monday(date) + 1, 1, '0'};
  case 'U': return (struct number){(date->tm_yday + 7 - date->tm_wday) / 7, 2, '0'};
  case 'V': return (struct number){iso_date_of(date).week, 2, '0'};
  case 'w': return (struct number){date->tm_wday, 1, '0'};
  case 'W': return (struct number){(date->tm_yday + 7 - days_since_monday(date)) / 7, 2, '0'};
  case 'y': return (struct number){year % 100, 2, '0'};
  case 'Y': return (struct number){year, 1, '0'};
  default: return (struct number){0, 0, 0};
  }
}

/* Writes the conversion at `*format`, and returns its length, which is at least `room` if it is too long. */
static size_t convert(char *text, size_t room, const char **format, const struct tm *date) {
  const char *start = (*format)++;
  char flag = **format && strchr("-_0", **format) ? *(*format)++ : 0;
  if (**format == 'E' || **format == 'O') ++*format;
  char letter = **format;
  if (letter) ++*format;

  const char *expansion = expansion_of(letter), *word = word_for(letter, date);
  if (expansion) {
    size_t length = strftime(text, room, expansion, date);
    return length > 0 ? length : room;
  }
  if (word) return snprintf(text, room, "%.*s", strchr("abh", letter) ? ABBREVIATED : -1, word);
  struct number number = number_for(letter, date);
  if (number.width == 0) return snprintf(text, room, "%.*s", (int)(*format - start), start);
  char padding = flag ? flag : number.padding;
  return snprintf(text, room, padding == '0' ? "%0*lld" : "%*lld", padding == '-' ? 0 : number.width, number.value);
}

size_t strftime(char *restrict text, size_t size, const char *restrict format, const struct tm *restrict date) {
  size_t length = 0;
  for (const char *at = format; length < size;) {
    if (*at == '%') length += convert(text + length, size - length, &at, date);
    else if ((text[length] = *at++)) length++;
    else return length;
  }
  return 0;
}

static char *write_date(const struct tm *date, char *text) {
  return strftime(text, ASCTIME_BYTES, "%c\n", date) ? text : NULL;
}

char *asctime(const struct tm *date) {
  static char text[ASCTIME_BYTES];
  return write_date(date, text);
}

char *asctime_r(const struct tm *restrict date, char *restrict text) { return write_date(date, text); }
char *ctime(const time_t *time) { return asctime(localtime(time)); }
char *ctime_r(const time_t *time, char *text) { return write_date(localtime_r(time, &(struct tm){0}), text); }
