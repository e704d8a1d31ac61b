// The C twin of grammar.lox.
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { SENTENCES = 500, SYMBOLS = 16, WORDS = 50, RULES_EACH = 6, NONE = 1000000, LONGEST = 60 };

typedef struct {
  int parent, right, cost;
} Rule;

static Rule rules[SYMBOLS][RULES_EACH];
static int lexicon[WORDS][SYMBOLS];

static int64_t seed = 1871;
static int rnd(int n) {
  seed = seed * 48271 % 2147483647;
  return seed % n;
}

static void clear(int *costs) {
  for (int s = 0; s < SYMBOLS; s++) costs[s] = NONE;
}

static int parse(const int *sentence, int n) {
  static int chart[LONGEST][LONGEST][SYMBOLS];
  for (int i = 0; i < n; i++) memcpy(chart[i][i], lexicon[sentence[i]], sizeof chart[i][i]);
  for (int span = 1; span < n; span++) {
    for (int i = 0; i + span < n; i++) {
      int j = i + span;
      int *best = chart[i][j];
      clear(best);
      for (int split = i; split < j; split++) {
        const int *before = chart[i][split], *after = chart[split + 1][j];
        for (int left = 0; left < SYMBOLS; left++) {
          if (before[left] == NONE) continue;
          for (int r = 0; r < RULES_EACH; r++) {
            const Rule *rule = &rules[left][r];
            int cost = before[left] + after[rule->right] + rule->cost;
            if (cost < best[rule->parent]) best[rule->parent] = cost;
          }
        }
      }
    }
  }
  return chart[0][n - 1][0];
}

int main(void) {
  for (int left = 0; left < SYMBOLS; left++) {
    for (int k = 0; k < RULES_EACH; k++) {
      rules[left][k].parent = rnd(SYMBOLS);
      rules[left][k].right = rnd(SYMBOLS);
      rules[left][k].cost = 1 + rnd(40);
    }
  }
  for (int w = 0; w < WORDS; w++) {
    clear(lexicon[w]);
    for (int k = 0; k < 3; k++) {
      int symbol = rnd(SYMBOLS);
      lexicon[w][symbol] = 1 + rnd(20);
    }
  }

  int parsed = 0, total = 0, dearest = 0;
  for (int s = 0; s < SENTENCES; s++) {
    int sentence[LONGEST], n = 4 + rnd(56);
    for (int i = 0; i < n; i++) sentence[i] = rnd(WORDS);
    int cost = parse(sentence, n);
    if (cost < NONE) {
      parsed++;
      total += cost;
      if (cost > dearest) dearest = cost;
    }
  }
  printf("parsed %d\ntotal cost %d\ndearest %d\n", parsed, total, dearest);
}
