/* Compute-bound floating-point work: "float ROUNDS". A round is about 2 million instructions. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 64, BODIES = 48, PIXELS = 48, DEPTH = 64 };

static double relax(void) {
  static double grids[2][SIDE][SIDE];
  for (int sweep = 0; sweep < 12; sweep++) {
    double(*from)[SIDE] = grids[sweep & 1], (*to)[SIDE] = grids[~sweep & 1];
    from[SIDE / 2][SIDE / 2] += 1;
    for (int y = 1; y < SIDE - 1; y++)
      for (int x = 1; x < SIDE - 1; x++)
        to[y][x] = 0.01 + 0.25 * (from[y - 1][x] + from[y + 1][x] + from[y][x - 1] + from[y][x + 1]);
  }
  return grids[0][SIDE / 3][SIDE / 3];
}

static double attract(int round) {
  static double x[BODIES], y[BODIES];
  for (int i = 0; i < BODIES; i++) x[i] = i * 7 % 13 + round % 5, y[i] = i * 0.37;
  for (int step = 0; step < 10; step++)
    for (int i = 0; i < BODIES; i++) {
      double pull_x = 0, pull_y = 0;
      for (int j = 0; j < BODIES; j++) {
        double dx = x[j] - x[i], dy = y[j] - y[i], square = dx * dx + dy * dy + 0.1;
        double scale = 1 / (square * sqrt(square));
        pull_x += dx * scale, pull_y += dy * scale;
      }
      x[i] += 0.01 * pull_x, y[i] += 0.01 * pull_y;
    }
  return x[1] + y[2];
}

static int escape(int round) {
  int steps = 0;
  for (int row = 0; row < PIXELS; row++)
    for (int column = 0; column < PIXELS; column++) {
      float real = 3.0f * column / PIXELS - 2 + round % 7 * 0.01f, imaginary = 2.0f * row / PIXELS - 1, a = 0, b = 0;
      for (int depth = 0; depth < DEPTH && a * a + b * b < 4; depth++, steps++) {
        float next = a * a - b * b + real;
        b = 2 * a * b + imaginary, a = next;
      }
    }
  return steps;
}

int main(int argc, char **argv) {
  double result = 0;
  for (int round = argc > 1 ? atoi(argv[1]) : 1; round > 0; round--) result += relax() + attract(round) + escape(round);
  printf("%a\n", result);
  return 0;
}
