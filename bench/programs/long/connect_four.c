// The C twin of connect_four.lox.
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { GAMES = 18, DEPTH = 9, COLS = 7, ROWS = 6, WIN = 100000, SLOTS = 262139 };
enum { CELLS = COLS * ROWS, MAX_LINES = 69, MAX_LINES_AT_CELL = 13 };
static const int64_t MODULUS = 1099511627689;
static const int ORDER[] = {3, 2, 4, 1, 5, 0, 6};
static const int WORTH[] = {0, 1, 8, 40, 0};

static int lines_at[CELLS][MAX_LINES_AT_CELL], count_at[CELLS], line_count;
static int64_t codes[2][CELLS];

typedef struct {
  int heights[COLS], counts[2][MAX_LINES], moves, choice;
  int64_t hash, keys[SLOTS];
  int hints[SLOTS];
  long nodes;
} Game;

static int64_t seed = 60606;
static int64_t next_random(void) { return seed = seed * 16807 % 2147483647; }

static void add_lines(int dc, int dr) {
  for (int c = 0; c + 3 * dc < COLS; c++) {
    for (int r = 0; r < ROWS; r++) {
      if (r + 3 * dr < 0 || r + 3 * dr >= ROWS) continue;
      for (int k = 0; k < 4; k++) {
        int cell = (c + k * dc) * ROWS + r + k * dr;
        lines_at[cell][count_at[cell]++] = line_count;
      }
      line_count++;
    }
  }
}

static bool play(Game *game, int col) {
  int side = game->moves++ % 2, cell = col * ROWS + game->heights[col]++;
  bool won = false;
  for (int i = 0; i < count_at[cell]; i++) {
    if (++game->counts[side][lines_at[cell][i]] == 4) won = true;
  }
  game->hash = (game->hash + codes[side][cell]) % MODULUS;
  return won;
}

static void undo(Game *game, int col) {
  int side = --game->moves % 2, cell = col * ROWS + --game->heights[col];
  for (int i = 0; i < count_at[cell]; i++) game->counts[side][lines_at[cell][i]]--;
  game->hash = (game->hash + MODULUS - codes[side][cell]) % MODULUS;
}

static int evaluate(const Game *game) {
  const int *mine = game->counts[game->moves % 2], *theirs = game->counts[1 - game->moves % 2];
  int score = 0;
  for (int line = 0; line < line_count; line++) {
    if (theirs[line] == 0) score += WORTH[mine[line]];
    else if (mine[line] == 0) score -= WORTH[theirs[line]];
  }
  return score;
}

static int search(Game *game, int depth, int alpha, int beta) {
  game->nodes++;
  if (game->moves == CELLS) return 0;
  if (depth == 0) return evaluate(game);
  int slot = game->hash % SLOTS;
  int hint = game->keys[slot] == game->hash ? game->hints[slot] : ORDER[0];
  int best = -2 * WIN, best_col = -1;
  for (int i = -1; i < COLS && best < beta; i++) {
    int col = i < 0 ? hint : ORDER[i];
    if (game->heights[col] == ROWS || (i >= 0 && col == hint)) continue;
    int score = WIN - game->moves;
    if (!play(game, col)) score = -search(game, depth - 1, -beta, -(alpha > best ? alpha : best));
    undo(game, col);
    if (score > best) {
      best = score;
      best_col = col;
    }
  }
  game->keys[slot] = game->hash;
  game->hints[slot] = game->choice = best_col;
  return best;
}

static int finish(Game *game) {
  while (game->moves < CELLS) {
    for (int depth = 1; depth <= DEPTH; depth++) search(game, depth, -WIN, WIN);
    if (play(game, game->choice)) return 1 - game->moves % 2;
  }
  return 2;
}

int main(void) {
  for (int cell = 0; cell < CELLS; cell++) {
    codes[0][cell] = next_random() * 509;
    codes[1][cell] = next_random() * 503;
  }
  add_lines(1, 0);
  add_lines(0, 1);
  add_lines(1, 1);
  add_lines(1, -1);

  int results[3] = {0};
  long nodes = 0;
  for (int g = 0; g < GAMES; g++) {
    Game *game = calloc(1, sizeof *game);
    for (int i = 0; i < 4; i++) play(game, next_random() % COLS);
    results[finish(game)]++;
    nodes += game->nodes;
    free(game);
  }
  printf("first %d, second %d, drawn %d\n", results[0], results[1], results[2]);
  printf("nodes %ld\n", nodes);
}
