/* Options in the manner of GNU: they may follow other arguments, which are moved behind them. */
#include <getopt.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define END (-1)
#define OPERAND 1 /* what an argument that is no option returns, if the letters start with "-" */

char *optarg;
int optind = 1, opterr = 1, optopt = '?';

/* What is left of a word such as -abc. */
static char *cluster;
/* The operands that have been passed over, as a range of argv. The options after them end at optind. */
static int operands_start = 1, operands_end = 1;

struct parser {
  int argc;
  char **argv;
  const char *letters;
  const struct option *long_options;
  int *long_index;
  bool single_dash; /* a long option may have only one dash */
};

static bool is_option(const char *word) { return word[0] == '-' && word[1]; }

static void complain(const struct parser *parser, const char *format, ...) {
  if (!opterr || *parser->letters == ':') return;
  va_list arguments;
  va_start(arguments, format);
  fprintf(stderr, "%s: ", parser->argv[0]);
  vfprintf(stderr, format, arguments);
  va_end(arguments);
}

static int missing_argument(const struct parser *parser) { return *parser->letters == ':' ? ':' : '?'; }

/* Moves the options that have been read in front of the operands that were passed over. */
static void gather_operands(char **argv) {
  if (operands_end > optind) operands_start = operands_end = optind; /* the program has started again */
  for (; operands_end < optind; operands_start++, operands_end++) {
    char *option = argv[operands_end];
    memmove(&argv[operands_start + 1], &argv[operands_start], (operands_end - operands_start) * sizeof *argv);
    argv[operands_start] = option;
  }
}

static int next_letter(const struct parser *parser) {
  char letter = *cluster++;
  const char *known = letter == ':' ? NULL : strchr(parser->letters, letter);
  bool takes_argument = known && known[1] == ':';
  if (takes_argument && *cluster) optarg = cluster;
  if (takes_argument || !*cluster) {
    cluster = NULL;
    optind++;
  }
  if (!known) {
    optopt = letter;
    complain(parser, "invalid option -- '%c'\n", letter);
    return '?';
  }
  if (!takes_argument || optarg || known[2] == ':') return letter;
  if (optind >= parser->argc) {
    optopt = letter;
    complain(parser, "option requires an argument -- '%c'\n", letter);
    return missing_argument(parser);
  }
  optarg = parser->argv[optind++];
  return letter;
}

/* The option of this name, or the first that it abbreviates. */
static const struct option *find_long(const struct parser *parser, const char *name, bool *ambiguous) {
  const struct option *found = NULL;
  size_t length = strcspn(name, "=");
  for (const struct option *option = parser->long_options; option->name; option++) {
    if (strncmp(option->name, name, length) != 0) continue;
    if (!option->name[length]) {
      *ambiguous = false;
      return option;
    }
    if (!found) found = option;
    *ambiguous |= found->has_arg != option->has_arg || found->flag != option->flag || found->val != option->val;
  }
  return found;
}

static int take_long(const struct parser *parser, const struct option *option, const char *dashes, char *value) {
  if (value && option->has_arg == no_argument) {
    optopt = option->val;
    complain(parser, "option '%s%s' doesn't allow an argument\n", dashes, option->name);
    return '?';
  }
  if (!value && option->has_arg == required_argument) {
    if (optind >= parser->argc) {
      optopt = option->val;
      complain(parser, "option '%s%s' requires an argument\n", dashes, option->name);
      return missing_argument(parser);
    }
    value = parser->argv[optind++];
  }
  optarg = value;
  if (parser->long_index) *parser->long_index = option - parser->long_options;
  if (!option->flag) return option->val;
  *option->flag = option->val;
  return 0;
}

static int start_word(const struct parser *parser, char *word) {
  bool two_dashes = word[1] == '-', known_letter = !two_dashes && strchr(parser->letters, word[1]);
  if (parser->long_options && (two_dashes || (parser->single_dash && (word[2] || !known_letter)))) {
    char *name = word + 1 + two_dashes, *equals = strchr(name, '=');
    bool ambiguous = false;
    const struct option *option = find_long(parser, name, &ambiguous);
    if (option || !known_letter) {
      optind++;
      if (option && !ambiguous) return take_long(parser, option, two_dashes ? "--" : "-", equals ? equals + 1 : NULL);
      optopt = 0;
      complain(parser, ambiguous ? "option '%s' is ambiguous\n" : "unrecognized option '%s'\n", word);
      return '?';
    }
  }
  cluster = word + 1;
  return next_letter(parser);
}

static int next_option(struct parser parser) {
  char order = *parser.letters == '+' || *parser.letters == '-' ? *parser.letters++ : 0;
  optarg = NULL;
  if (optind == 0) {
    optind = operands_start = operands_end = 1;
    cluster = NULL;
  }
  if (cluster) return next_letter(&parser);

  gather_operands(parser.argv);
  if (!order && !getenv("POSIXLY_CORRECT")) {
    while (optind < parser.argc && !is_option(parser.argv[optind])) operands_end = ++optind;
  }
  char *word = optind < parser.argc ? parser.argv[optind] : NULL;
  if (word && strcmp(word, "--") == 0) {
    optind++;
    gather_operands(parser.argv);
  } else if (word && is_option(word)) {
    return start_word(&parser, word);
  } else if (word && order == '-') {
    optarg = parser.argv[optind++];
    return OPERAND;
  }
  optind = operands_end = operands_start;
  return END;
}

int getopt(int argc, char *const argv[], const char *letters) {
  return next_option((struct parser){argc, (char **)argv, letters, NULL, NULL, false});
}

int getopt_long(int argc, char *const argv[], const char *letters, const struct option *options, int *index) {
  return next_option((struct parser){argc, (char **)argv, letters, options, index, false});
}

int getopt_long_only(int argc, char *const argv[], const char *letters, const struct option *options, int *index) {
  return next_option((struct parser){argc, (char **)argv, letters, options, index, true});
}
