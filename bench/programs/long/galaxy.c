// The C twin of galaxy.lox.
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { STEPS = 400, STARS = 3000 };
static const double THETA = 0.6, SOFTENING = 0.01, DT = 0.002;

typedef struct {
  double x, y, vx, vy, mass;
} Star;

typedef struct Cell {
  double mid_x, mid_y, half, mass, x, y;
  Star *star;
  struct Cell *children[4];
} Cell;

static Cell *new_cell(double mid_x, double mid_y, double half) {
  Cell *cell = malloc(sizeof *cell);
  *cell = (Cell){.mid_x = mid_x, .mid_y = mid_y, .half = half};
  return cell;
}

static void free_cell(Cell *cell) {
  for (int i = 0; i < 4; i++) {
    if (cell->children[i]) free_cell(cell->children[i]);
  }
  free(cell);
}

static Cell *child_for(Cell *cell, const Star *star) {
  bool east = star->x >= cell->mid_x, north = star->y >= cell->mid_y;
  Cell **child = &cell->children[east + 2 * north];
  if (!*child) {
    double h = cell->half / 2;
    *child = new_cell(cell->mid_x + (east ? h : -h), cell->mid_y + (north ? h : -h), h);
  }
  return *child;
}

static void add(Cell *cell, Star *star) {
  if (cell->mass == 0) {
    cell->star = star;
  } else {
    if (cell->star) {
      add(child_for(cell, cell->star), cell->star);
      cell->star = NULL;
    }
    add(child_for(cell, star), star);
  }
  double mass = cell->mass + star->mass;
  cell->x = (cell->x * cell->mass + star->x * star->mass) / mass;
  cell->y = (cell->y * cell->mass + star->y * star->mass) / mass;
  cell->mass = mass;
}

static void pull(const Cell *cell, Star *star) {
  if (cell->star == star) return;
  double dx = cell->x - star->x, dy = cell->y - star->y;
  double squared = dx * dx + dy * dy + SOFTENING * SOFTENING;
  if (cell->star || 4 * cell->half * cell->half < THETA * THETA * squared) {
    double kick = DT * cell->mass / (squared * sqrt(squared));
    star->vx += dx * kick;
    star->vy += dy * kick;
    return;
  }
  for (int i = 0; i < 4; i++) {
    if (cell->children[i]) pull(cell->children[i], star);
  }
}

static int64_t seed = 4242;
static double uniform(void) {
  seed = seed * 16807 % 2147483647;
  return seed / 2147483647.0 * 2 - 1;
}

static void step(Star *stars) {
  double reach = 0;
  for (int i = 0; i < STARS; i++) reach = fmax(reach, fmax(fabs(stars[i].x), fabs(stars[i].y)));
  Cell *root = new_cell(0, 0, reach);
  for (int i = 0; i < STARS; i++) add(root, &stars[i]);
  for (int i = 0; i < STARS; i++) pull(root, &stars[i]);
  for (int i = 0; i < STARS; i++) {
    stars[i].x += stars[i].vx * DT;
    stars[i].y += stars[i].vy * DT;
  }
  free_cell(root);
}

int main(void) {
  static Star stars[STARS];
  for (int count = 0; count < STARS;) {
    double x = uniform();
    double y = uniform();
    if (x * x + y * y < 1) stars[count++] = (Star){x, y, -y * 0.9, x * 0.9, 1.0 / STARS};
  }
  for (int t = 0; t < STEPS; t++) step(stars);

  double energy = 0, spin = 0;
  for (const Star *s = stars; s < stars + STARS; s++) {
    energy += s->mass * (s->vx * s->vx + s->vy * s->vy) / 2;
    spin += s->mass * (s->x * s->vy - s->y * s->vx);
  }
  printf("kinetic energy, millionths %.0f\n", floor(energy * 1000000));
  printf("angular momentum, millionths %.0f\n", floor(spin * 1000000));
}
