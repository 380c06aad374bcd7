/*
 * Puts load on an agent at 127.0.0.1, checks every answer and prints its measurements as JSON.
 *
 *   load PORT SECONDS uptime IN_FLIGHT [USER AUTH_PASSWORD PRIV_PASSWORD]
 *   load PORT SECONDS scalar IN_FLIGHT [USER AUTH_PASSWORD PRIV_PASSWORD]
 *   load PORT SECONDS set IN_FLIGHT
 *   load PORT SECONDS paced REQUESTS_PER_SECOND
 *   load PORT SECONDS walk ROWS REPETITIONS POSITION
 *
 * The scalar and the table are those of test/peers/table-subagent.c with ARC 1, and a set also writes the scalar of
 * ARC 2. `paced` gets the scalar at fixed times, whether or not the earlier requests have been answered. A walk uses
 * GetNext if REPETITIONS is 0, begins after the first POSITION cells, and starts again when it has seen the table end.
 * With a USER, requests are SNMPv3 authPriv with SHA-256 and AES-128; discovery comes before the clock starts.
 * One wrong or lost answer ends the run with status 1.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "flight.h"

enum { MAX_SECONDS = 60, MAX_IN_FLIGHT = 128, MAX_RATE = 100000 };
enum { NUMBER = 2, LABEL, COUNT, WIDE_COUNT, COLUMNS = 4, SCALAR_VALUE = 42 };

static const Oid UPTIME = {9, {1, 3, 6, 1, 2, 1, 1, 3, 0}};
static const Oid SCALARS[] = {{10, {1, 3, 6, 1, 4, 1, 32473, 1, 1, 0}}, {10, {1, 3, 6, 1, 4, 1, 32473, 2, 1, 0}}};
static const Oid TABLE = {9, {1, 3, 6, 1, 4, 1, 32473, 1, 2}};
static const Oid AFTER_TABLE = {9, {1, 3, 6, 1, 4, 1, 32473, 1, 3}};

static uint32_t position;
static uint64_t varbinds;

static void check_name(const Varbind *varbind, const Oid *name) {
  if (compare_oids(&varbind->name, name) == 0) return;
  char *expected = strdup(format_oid(name));
  fail("%s came in place of %s", format_oid(&varbind->name), expected);
}

static void check_type(const Varbind *varbind, uint8_t type) {
  if (varbind->type != type) fail("%s has type 0x%02x, not 0x%02x", format_oid(&varbind->name), varbind->type, type);
}

static void check_number(const Varbind *varbind, uint8_t type, uint64_t expected) {
  check_type(varbind, type);
  uint64_t value = decode_unsigned(varbind->value);
  if (value != expected) fail("%s is %" PRIu64 ", not %" PRIu64, format_oid(&varbind->name), value, expected);
}

static void check_label(const Varbind *varbind, uint64_t row) {
  char label[32];
  int length = snprintf(label, sizeof label, "row-%" PRIu64, row);
  check_type(varbind, OCTET_STRING);
  if (varbind->value.end - varbind->value.start != length || memcmp(varbind->value.start, label, length) != 0) {
    fail("%s is not \"%s\"", format_oid(&varbind->name), label);
  }
}

static void take_answer(Request request) {
  Bytes list = receive_response().varbinds;
  for (size_t i = 0; i < request.count; i++, varbinds++) {
    Varbind varbind;
    take_varbind(&list, &varbind);
    check_name(&varbind, &request.names[i]);
    if (request.names == &UPTIME) check_type(&varbind, TIMETICKS);
    else check_number(&varbind, INTEGER, SCALAR_VALUE);
  }
  if (list.start != list.end) fail("a response has too many varbinds");
}

static void run_repeated(Request request, uint32_t count) {
  while (in_flight() < count) send_request(request, now());
  while (in_flight() > 0) {
    take_answer(request);
    if (may_send()) send_request(request, now());
  }
}

/* Latency counts from when a request was due, so a stall costs every request that falls into it. */
static void run_paced(Request request, double rate) {
  for (double due = now(); may_send(); due += 1 / rate) {
    while (await_response(due)) take_answer(request);
    send_request(request, due);
  }
  while (in_flight() > 0) take_answer(request);
}

static Oid cell_name(uint32_t index, uint32_t rows) {
  Oid name = TABLE;
  name.arcs[name.length++] = 1;
  name.arcs[name.length++] = NUMBER + index / rows;
  name.arcs[name.length++] = 1 + index % rows;
  return name;
}

static void check_cell(const Varbind *varbind, uint32_t index, uint32_t rows) {
  Oid name = cell_name(index, rows);
  uint64_t column = name.arcs[name.length - 2], row = name.arcs[name.length - 1];
  check_name(varbind, &name);
  if (column == NUMBER) check_number(varbind, INTEGER, row);
  else if (column == LABEL) check_label(varbind, row);
  else if (column == COUNT) check_number(varbind, COUNTER32, row * 1000);
  else check_number(varbind, COUNTER64, row << 32 | row);
}

/* What follows the table differs by agent, so only its order is checked, and it does not count as work done. */
static void check_beyond(const Varbind *varbind, Oid *previous) {
  if (varbind->type == END_OF_MIB_VIEW) return;
  if (compare_oids(&varbind->name, previous) <= 0) fail("%s is out of order", format_oid(&varbind->name));
  *previous = varbind->name;
}

static void run_walk(uint32_t rows, uint32_t repetitions) {
  do {
    Oid from = position == 0 ? TABLE : cell_name(position - 1, rows), beyond = AFTER_TABLE;
    uint32_t count = 0;
    bool ended = false;
    send_request((Request){repetitions ? GET_BULK : GET_NEXT, repetitions, &from, 1}, now());
    Bytes list = receive_response().varbinds;
    do {
      Varbind varbind;
      take_varbind(&list, &varbind);
      if (++count > (repetitions ? repetitions : 1)) fail("a response has too many varbinds");
      ended = position == rows * COLUMNS;
      if (ended) {
        check_beyond(&varbind, &beyond);
      } else {
        check_cell(&varbind, position++, rows);
        varbinds++;
      }
    } while (list.start < list.end);
    if (ended) position = 0;
  } while (may_send());
}

static double argument(const char *name, const char *text, double least, double most) {
  char *end;
  double value = strtod(text, &end);
  if (end == text || *end || !(value >= least && value <= most)) fail("%s must be from %g to %g", name, least, most);
  return value;
}

int main(int argc, char **argv) {
  const char *mode = argc >= 5 ? argv[3] : "";
  bool walk = strcmp(mode, "walk") == 0, paced = strcmp(mode, "paced") == 0;
  Request request = {.type = GET, .names = SCALARS, .count = 1};
  if (strcmp(mode, "uptime") == 0) request.names = &UPTIME;
  else if (strcmp(mode, "set") == 0) request = (Request){SET, 0, SCALARS, 2, SCALAR_VALUE};
  else if (walk ? argc != 7 : !paced && strcmp(mode, "scalar") != 0) fail("see the top of main.c for the arguments");

  connect_to_agent(argument("PORT", argv[1], 1, 65535));
  if (argc == 8) log_in((User){argv[5], argv[6], argv[7]}, exchange);
  start_clock(argument("SECONDS", argv[2], 0.01, MAX_SECONDS));
  if (walk) {
    uint32_t rows = argument("ROWS", argv[4], 1, 1e6);
    position = argument("POSITION", argv[6], 0, rows * COLUMNS);
    run_walk(rows, argument("REPETITIONS", argv[5], 0, 1000));
  } else if (paced) {
    run_paced(request, argument("REQUESTS_PER_SECOND", argv[4], 1, MAX_RATE));
  } else {
    run_repeated(request, argument("IN_FLIGHT", argv[4], 1, MAX_IN_FLIGHT));
  }
  printf("{");
  report(varbinds);
  printf(",\"position\":%" PRIu32 "}\n", position);
  return 0;
}
