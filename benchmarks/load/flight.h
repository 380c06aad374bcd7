/* The requests to one agent at 127.0.0.1, and their times. Nothing is retried: a lost answer ends the program. */
#pragma once
#include <stdbool.h>

#include "message.h"

void connect_to_agent(uint16_t port);
Bytes exchange(Bytes request);

double now(void);
void start_clock(double seconds);
bool may_send(void);
uint32_t in_flight(void);

/* Its latency counts from `due`. */
void send_request(Request request, double due);
/* False if there is no response to take before `time`. */
bool await_response(double time);
Response receive_response(void);

/* Prints the fields of a JSON object. */
void report(uint64_t varbinds);
