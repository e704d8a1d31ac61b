// The C twin of digits.lox.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { LIMBS = 5500, BASE = 10000000 };

static int *whole(int n) {
  int *x = calloc(LIMBS, sizeof *x);
  x[0] = n;
  return x;
}

static void divide(int *quotient, const int *x, int divisor, int from) {
  int64_t rest = 0;
  for (int i = from; i < LIMBS; i++) {
    int64_t current = rest * BASE + x[i];
    quotient[i] = current / divisor;
    rest = current % divisor;
  }
}

static void add(int *sum, const int *x, int from) {
  int carry = 0;
  for (int i = LIMBS - 1; i >= from || carry > 0; i--) {
    int limb = sum[i] + carry + (i >= from ? x[i] : 0);
    carry = limb >= BASE;
    sum[i] = limb - carry * BASE;
  }
}

static void subtract(int *sum, const int *x, int from) {
  int borrow = 0;
  for (int i = LIMBS - 1; i >= from || borrow > 0; i--) {
    int limb = sum[i] - borrow - (i >= from ? x[i] : 0);
    borrow = limb < 0;
    sum[i] = limb + borrow * BASE;
  }
}

static int *multiply(const int *a, const int *b) {
  int *product = whole(0);
  for (int i = LIMBS - 1; i >= 0; i--) {
    int64_t carry = 0;
    for (int j = LIMBS - 1 - i; j >= 0; j--) {
      int64_t limb = product[i + j] + (int64_t)a[i] * b[j] + carry;
      carry = limb / BASE;
      product[i + j] = limb % BASE;
    }
    if (i > 0) product[i - 1] = carry;
  }
  return product;
}

static int *arctan(int factor, int n) {
  int *power = whole(factor), *term = whole(0), *sum = whole(0);
  divide(power, power, n, 0);
  for (int k = 0, from = 0; from < LIMBS; k++) {
    divide(term, power, 2 * k + 1, from);
    if (k % 2 == 0) add(sum, term, from);
    else subtract(sum, term, from);
    divide(power, power, n * n, from);
    while (from < LIMBS && power[from] == 0) from++;
  }
  free(power);
  free(term);
  return sum;
}

static void report(const char *name, const int *x) {
  int digit_sum = 0;
  for (int i = 1; i < LIMBS - 3; i++) {
    for (int limb = x[i]; limb > 0; limb /= 10) digit_sum += limb % 10;
  }
  printf("%s %d.%07d%07d...%07d\n", name, x[0], x[1], x[2], x[LIMBS - 4]);
  printf("digit sum %d\n", digit_sum);
}

int main(void) {
  int *pi = arctan(16, 5);
  subtract(pi, arctan(4, 239), 0);
  report("pi", pi);
  report("pi squared", multiply(pi, pi));
}
