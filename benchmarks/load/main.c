/*
 * Puts load on an agent at 127.0.0.1, checks every answer and prints its measurements as JSON.
 *
 *   load PORT SECONDS uptime IN_FLIGHT [USER AUTH_PASSWORD PRIV_PASSWORD]
 *   load PORT SECONDS scalar IN_FLIGHT [USER AUTH_PASSWORD PRIV_PASSWORD]
 *   load PORT SECONDS walk ROWS REPETITIONS POSITION
 *
 * The scalar and the table are those of test/peers/table-subagent.c with ARC 1. A walk uses GetNext if REPETITIONS
 * is 0, begins after the first POSITION cells, and starts again whenever it has seen the table end.
 * With a USER, requests are SNMPv3 authPriv with SHA-256 and AES-128; discovery comes before the clock starts.
 * Nothing is retried: one wrong or lost answer ends the run with status 1.
 */
#include <arpa/inet.h>
#include <errno.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <time.h>

#include "message.h"

enum { MAX_SECONDS = 60, MAX_REQUESTS = 5000000, MAX_IN_FLIGHT = 128, PATIENCE_SECONDS = 3 };
enum { NUMBER = 2, LABEL, COUNT, WIDE_COUNT, COLUMNS = 4, SCALAR_VALUE = 42 };

static const Oid UPTIME = {9, {1, 3, 6, 1, 2, 1, 1, 3, 0}};
static const Oid SCALAR = {10, {1, 3, 6, 1, 4, 1, 32473, 1, 1, 0}};
static const Oid TABLE = {9, {1, 3, 6, 1, 4, 1, 32473, 1, 2}};
static const Oid AFTER_TABLE = {9, {1, 3, 6, 1, 4, 1, 32473, 1, 3}};

/* The low bits of a request's ID are its slot, so answers may come in any order. */
static struct {
  uint32_t id;
  double sent_at;
} slots[MAX_IN_FLIGHT];

static int agent;
static double deadline;
static uint32_t sent, answered, position;
static uint64_t varbinds;
static float latencies[MAX_REQUESTS];

static double read_clock(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

static double now(void) { return read_clock(CLOCK_MONOTONIC); }
static double cpu_time(void) { return read_clock(CLOCK_PROCESS_CPUTIME_ID); }

static void connect_to_agent(uint16_t port) {
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(port)};
  struct timeval patience = {.tv_sec = PATIENCE_SECONDS};
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  agent = socket(AF_INET, SOCK_DGRAM, 0);
  if (agent < 0 || setsockopt(agent, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience) < 0 ||
      connect(agent, (struct sockaddr *)&address, sizeof address) < 0) {
    fail("cannot open a socket: %s", strerror(errno));
  }
}

static void send_datagram(Bytes datagram) {
  if (send(agent, datagram.start, length_of(datagram), 0) < 0) fail("cannot send: %s", strerror(errno));
}

static Bytes receive_datagram(void) {
  static uint8_t datagram[65536];
  ssize_t length = recv(agent, datagram, sizeof datagram, 0);
  if (length >= 0) return (Bytes){datagram, datagram + length};
  if (errno != EAGAIN) fail("cannot receive: %s", strerror(errno));
  if (sent == 0) fail("discovery got no answer");
  fail("%" PRIu32 " of %" PRIu32 " requests got no answer", sent - answered, sent);
}

static Bytes exchange(Bytes request) {
  send_datagram(request);
  return receive_datagram();
}

static bool may_send(void) { return sent < MAX_REQUESTS && now() < deadline; }

static void send_request(uint32_t slot, uint8_t type, uint32_t repetitions, const Oid *name) {
  slots[slot].id = ++sent * MAX_IN_FLIGHT + slot;
  Bytes request = encode_request(type, slots[slot].id, repetitions, name);
  slots[slot].sent_at = now();
  send_datagram(request);
}

static Response receive_response(void) {
  Bytes datagram = receive_datagram();
  double received_at = now();
  Response response = decode_response(datagram);
  uint32_t slot = response.id % MAX_IN_FLIGHT;
  if (response.id == 0 || response.id != slots[slot].id) fail("a response matches no request in flight");
  slots[slot].id = 0;
  latencies[answered++] = received_at - slots[slot].sent_at;
  return response;
}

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

static void run_gets(const Oid *name, uint32_t in_flight) {
  for (uint32_t slot = 0; slot < in_flight; slot++) send_request(slot, GET, 0, name);
  while (answered < sent) {
    Response response = receive_response();
    Varbind varbind;
    take_varbind(&response.varbinds, &varbind);
    if (response.varbinds.start != response.varbinds.end) fail("a response has too many varbinds");
    check_name(&varbind, name);
    if (name == &UPTIME) check_type(&varbind, TIMETICKS);
    else check_number(&varbind, INTEGER, SCALAR_VALUE);
    varbinds++;
    if (may_send()) send_request(response.id % MAX_IN_FLIGHT, GET, 0, name);
  }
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
    send_request(0, repetitions ? GET_BULK : GET_NEXT, repetitions, &from);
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

static int compare_latencies(const void *a, const void *b) {
  return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static void report(double seconds, double cpu_seconds) {
  qsort(latencies, answered, sizeof *latencies, compare_latencies);
  printf("{\"requestRate\":%.1f,\"varbindRate\":%.1f,\"median\":%.2f,\"p99\":%.2f,"
         "\"cpuShare\":%.3f,\"position\":%" PRIu32 "}\n",
         answered / seconds, varbinds / seconds, latencies[answered / 2] * 1e6,
         latencies[(size_t)(answered * 0.99)] * 1e6, cpu_seconds / seconds, position);
}

static double argument(const char *name, const char *text, double least, double most) {
  char *end;
  double value = strtod(text, &end);
  if (end == text || *end || !(value >= least && value <= most)) fail("%s must be from %g to %g", name, least, most);
  return value;
}

int main(int argc, char **argv) {
  bool walk = argc == 7 && strcmp(argv[3], "walk") == 0;
  bool has_user = argc == 8;
  bool uptime = (argc == 5 || has_user) && strcmp(argv[3], "uptime") == 0;
  bool scalar = (argc == 5 || has_user) && strcmp(argv[3], "scalar") == 0;
  if (!walk && !uptime && !scalar) {
    fail("usage: load PORT SECONDS (uptime | scalar) IN_FLIGHT [USER AUTH_PASSWORD PRIV_PASSWORD]\n"
         "       load PORT SECONDS walk ROWS REPETITIONS POSITION");
  }
  connect_to_agent(argument("PORT", argv[1], 1, 65535));
  if (has_user) log_in((User){argv[5], argv[6], argv[7]}, exchange);
  double started_at = now(), cpu_at_start = cpu_time();
  deadline = started_at + argument("SECONDS", argv[2], 0.01, MAX_SECONDS);
  if (walk) {
    uint32_t rows = argument("ROWS", argv[4], 1, 1e6);
    position = argument("POSITION", argv[6], 0, rows * COLUMNS);
    run_walk(rows, argument("REPETITIONS", argv[5], 0, 1000));
  } else {
    run_gets(uptime ? &UPTIME : &SCALAR, argument("IN_FLIGHT", argv[4], 1, MAX_IN_FLIGHT));
  }
  report(now() - started_at, cpu_time() - cpu_at_start);
  return 0;
}
