// Dining philosophers as a graph grammar. Each takes the left fork and then the right, so they can starve.
//
//   cc philosophers.c $(pkg-config --cflags --libs bpmnlua) -o philosophers && ./philosophers [FOLDER.gps]
#include <bpmnlua.h>
#include <inttypes.h>
#include <stdio.h>

enum { SEATS = 5 };

static void declare_types(bpmnlua_grammar *grammar) {
  bpmnlua_type(grammar, "Fork", NULL, false);
  bpmnlua_member(grammar, "Fork", "free", NULL);
  bpmnlua_type(grammar, "Philosopher", NULL, false);
  bpmnlua_member(grammar, "Philosopher", "left", "Fork");
  bpmnlua_member(grammar, "Philosopher", "right", "Fork");
  bpmnlua_member(grammar, "Philosopher", "thinking", NULL);
  bpmnlua_member(grammar, "Philosopher", "waiting", NULL);
  bpmnlua_member(grammar, "Philosopher", "eating", NULL);
}

static void lay_table(bpmnlua_grammar *grammar) {
  bpmnlua_node forks[SEATS];
  bpmnlua_begin_start(grammar);
  for (int seat = 0; seat < SEATS; seat++) {
    forks[seat] = bpmnlua_typed_node(grammar, BPMNLUA_CONTEXT, "Fork");
    bpmnlua_flag(grammar, BPMNLUA_CONTEXT, forks[seat], "free");
  }
  for (int seat = 0; seat < SEATS; seat++) {
    bpmnlua_node philosopher = bpmnlua_typed_node(grammar, BPMNLUA_CONTEXT, "Philosopher");
    bpmnlua_flag(grammar, BPMNLUA_CONTEXT, philosopher, "thinking");
    bpmnlua_edge(grammar, BPMNLUA_CONTEXT, philosopher, "left", forks[seat]);
    bpmnlua_edge(grammar, BPMNLUA_CONTEXT, philosopher, "right", forks[(seat + 1) % SEATS]);
  }
  bpmnlua_end(grammar);
}

// Begins a rule in which one philosopher goes from one mood to another.
static bpmnlua_node change_mood(bpmnlua_grammar *grammar, const char *name, const char *before,
                                const char *after) {
  bpmnlua_begin_rule(grammar, name, 0);
  bpmnlua_node philosopher = bpmnlua_typed_node(grammar, BPMNLUA_CONTEXT, "Philosopher");
  bpmnlua_flag(grammar, BPMNLUA_DELETE, philosopher, before);
  bpmnlua_flag(grammar, BPMNLUA_ADD, philosopher, after);
  return philosopher;
}

// The fork on that side stops being free, or becomes free.
static void move_fork(bpmnlua_grammar *grammar, bpmnlua_node philosopher, const char *side,
                      bpmnlua_role role) {
  bpmnlua_node fork = bpmnlua_typed_node(grammar, BPMNLUA_CONTEXT, "Fork");
  bpmnlua_edge(grammar, BPMNLUA_CONTEXT, philosopher, side, fork);
  bpmnlua_flag(grammar, role, fork, "free");
}

static void add_rules(bpmnlua_grammar *grammar) {
  move_fork(grammar, change_mood(grammar, "take left", "thinking", "waiting"), "left", BPMNLUA_DELETE);
  bpmnlua_end(grammar);
  move_fork(grammar, change_mood(grammar, "take right", "waiting", "eating"), "right", BPMNLUA_DELETE);
  bpmnlua_end(grammar);
  bpmnlua_node philosopher = change_mood(grammar, "put down", "eating", "thinking");
  move_fork(grammar, philosopher, "left", BPMNLUA_ADD);
  move_fork(grammar, philosopher, "right", BPMNLUA_ADD);
  bpmnlua_end(grammar);
}

int main(int argc, char **argv) {
  bpmnlua_grammar *grammar = bpmnlua_new("philosophers", false);
  declare_types(grammar);
  lay_table(grammar);
  add_rules(grammar);
  bpmnlua_counts counts;
  if (bpmnlua_explore(grammar, 0, &counts))
    printf("%" PRIu64 " states, %" PRIu64 " transitions, %" PRIu64 " deadlock\n", counts.states,
           counts.transitions, counts.final_states);
  if (argc > 1) bpmnlua_export(grammar, argv[1]);
  const char *error = bpmnlua_error(grammar);
  if (error) (void)fprintf(stderr, "philosophers: %s\n", error);
  int status = error ? 1 : 0;
  bpmnlua_free(grammar);
  return status;
}
