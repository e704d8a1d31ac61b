// The C twin of flow.lox.
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { NETWORKS = 32, LAYERS = 40, WIDTH = 120, UNLIMITED = 1000000000 };
enum { SOURCE = LAYERS * WIDTH, SINK, SIZE, MAX_ARCS = 8 * SIZE };

typedef struct {
  int first[SIZE], level[SIZE], cursor[SIZE];
  int target[MAX_ARCS], capacity[MAX_ARCS], next[MAX_ARCS];
  int arcs, phases;
} Network;

static int64_t seed = 31337;
static int below(int n) {
  seed = seed * 16807 % 2147483647;
  return seed % n;
}

static void add_arc(Network *g, int from, int to, int capacity) {
  g->target[g->arcs] = to;
  g->capacity[g->arcs] = capacity;
  g->next[g->arcs] = g->first[from];
  g->first[from] = g->arcs++;
}

static void connect(Network *g, int from, int to, int capacity) {
  add_arc(g, from, to, capacity);
  add_arc(g, to, from, 0);
}

static bool find_levels(Network *g) {
  for (int v = 0; v < SIZE; v++) {
    g->level[v] = -1;
    g->cursor[v] = g->first[v];
  }
  g->level[SOURCE] = 0;
  int queue[SIZE], length = 0;
  queue[length++] = SOURCE;
  for (int at = 0; at < length; at++) {
    int v = queue[at];
    for (int arc = g->first[v]; arc >= 0; arc = g->next[arc]) {
      int w = g->target[arc];
      if (g->capacity[arc] > 0 && g->level[w] < 0) {
        g->level[w] = g->level[v] + 1;
        queue[length++] = w;
      }
    }
  }
  return g->level[SINK] >= 0;
}

static int augment(Network *g, int v, int limit) {
  if (v == SINK) return limit;
  for (; g->cursor[v] >= 0; g->cursor[v] = g->next[g->cursor[v]]) {
    int arc = g->cursor[v], w = g->target[arc];
    if (g->capacity[arc] == 0 || g->level[w] != g->level[v] + 1) continue;
    int sent = augment(g, w, limit < g->capacity[arc] ? limit : g->capacity[arc]);
    if (sent > 0) {
      g->capacity[arc] -= sent;
      g->capacity[arc ^ 1] += sent;
      return sent;
    }
  }
  return 0;
}

static int max_flow(Network *g) {
  int total = 0;
  while (find_levels(g)) {
    g->phases++;
    for (int sent; (sent = augment(g, SOURCE, UNLIMITED)) > 0;) total += sent;
  }
  return total;
}

static Network *build(void) {
  Network *g = calloc(1, sizeof *g);
  for (int v = 0; v < SIZE; v++) g->first[v] = -1;
  for (int i = 0; i < WIDTH; i++) {
    connect(g, SOURCE, i, UNLIMITED);
    connect(g, (LAYERS - 1) * WIDTH + i, SINK, UNLIMITED);
  }
  for (int layer = 0; layer < LAYERS - 1; layer++) {
    for (int i = 0; i < WIDTH; i++) {
      int v = layer * WIDTH + i;
      for (int k = 0; k < 3; k++) {
        int ahead = (layer + 1) * WIDTH + below(WIDTH);
        connect(g, v, ahead, 1 + below(1000));
      }
      connect(g, v, layer * WIDTH + (i + 1) % WIDTH, 1 + below(300));
    }
  }
  return g;
}

int main(void) {
  int total = 0, phases = 0;
  for (int n = 0; n < NETWORKS; n++) {
    Network *g = build();
    total += max_flow(g);
    phases += g->phases;
    free(g);
  }
  printf("flow %d\nphases %d\n", total, phases);
}
