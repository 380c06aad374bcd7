/* Requests and their responses: SNMPv2c, or SNMPv3 once log_in has been called. */
#pragma once
#include "ber.h"
#include "usm.h"

enum { COUNTER32 = 0x41, TIMETICKS = 0x43, COUNTER64 = 0x46 };
enum { END_OF_MIB_VIEW = 0x82, GET = 0xa0, GET_NEXT = 0xa1, SET = 0xa3, GET_BULK = 0xa5 };

typedef struct {
  Oid name;
  uint8_t type;
  Bytes value;
} Varbind;

typedef struct {
  uint64_t id;
  Bytes varbinds;
} Response;

/* Discovers the engine through `exchange`, which sends a datagram and returns the answer. */
void log_in(User user, Bytes (*exchange)(Bytes request));

typedef struct {
  uint8_t type;
  uint32_t repetitions;
  const Oid *names;
  size_t count;
  /* What a Set gives each name. */
  uint32_t value;
} Request;

/* For up to two names. The next call overwrites the bytes. */
Bytes encode_request(Request request, uint32_t id);
/* Fails on an error status and on a Report too. */
Response decode_response(Bytes message);
void take_varbind(Bytes *varbinds, Varbind *varbind);
