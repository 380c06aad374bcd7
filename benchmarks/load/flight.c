#define _GNU_SOURCE
#include "flight.h"

#include <arpa/inet.h>
#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

enum { MAX_REQUESTS = 5000000, PATIENCE_SECONDS = 5 };

static int agent;
static double started_at, cpu_at_start, deadline;
/* IDs differ from run to run, so that no set is taken for a retransmission. */
static uint32_t first_id, sent, answered;
/* By request; 0 once it is answered. */
static double due_at[MAX_REQUESTS];
static float latencies[MAX_REQUESTS];

static double read_clock(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

double now(void) { return read_clock(CLOCK_MONOTONIC); }
static double cpu_time(void) { return read_clock(CLOCK_PROCESS_CPUTIME_ID); }

void connect_to_agent(uint16_t port) {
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

Bytes exchange(Bytes request) {
  send_datagram(request);
  return receive_datagram();
}

void start_clock(double seconds) {
  /* By default the kernel may end a wait 50 us late, which would count as the agent's latency. */
  prctl(PR_SET_TIMERSLACK, 1);
  first_id = (getpid() % 400 + 1) * MAX_REQUESTS;
  started_at = now();
  cpu_at_start = cpu_time();
  deadline = started_at + seconds;
}

bool may_send(void) { return sent < MAX_REQUESTS && now() < deadline; }
uint32_t in_flight(void) { return sent - answered; }

void send_request(Request request, double due) {
  due_at[sent] = due;
  send_datagram(encode_request(request, first_id + sent++));
}

bool await_response(double time) {
  double left = time - now();
  if (left < 0) left = 0;
  struct timespec wait = {.tv_sec = left, .tv_nsec = (left - (long)left) * 1e9};
  return ppoll(&(struct pollfd){.fd = agent, .events = POLLIN}, 1, &wait, NULL) > 0;
}

Response receive_response(void) {
  Bytes datagram = receive_datagram();
  double received_at = now();
  Response response = decode_response(datagram);
  uint64_t number = response.id - first_id;
  if (number >= sent || due_at[number] == 0) fail("a response matches no request in flight");
  latencies[answered++] = received_at - due_at[number];
  due_at[number] = 0;
  return response;
}

static int compare_latencies(const void *a, const void *b) {
  return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

void report(uint64_t varbinds) {
  static const double PERCENTS[] = {50, 75, 90, 95, 99, 99.9};
  double seconds = now() - started_at, cpu_seconds = cpu_time() - cpu_at_start;
  qsort(latencies, answered, sizeof *latencies, compare_latencies);
  for (size_t i = 0; i < sizeof PERCENTS / sizeof *PERCENTS; i++) {
    printf("\"p%g\":%.2f,", PERCENTS[i], latencies[(size_t)(answered * PERCENTS[i] / 100)] * 1e6);
  }
  printf("\"requestRate\":%.1f,\"varbindRate\":%.1f,\"cpuShare\":%.3f", answered / seconds, varbinds / seconds,
         cpu_seconds / seconds);
}
