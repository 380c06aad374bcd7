#include "message.h"

#include <inttypes.h>
#include <stdbool.h>
#include <string.h>

enum { RESPONSE = 0xa2, REPORT = 0xa8, VERSION_2C = 1, DISCOVERY_ID = 1 };

static const char COMMUNITY[] = "public";

static bool logged_in;

/* Leaves room before the PDU for either version's headers. */
static Bytes encode_pdu(Request request, uint32_t id) {
  static uint8_t buffer[2 * MAX_ARCS * 5 + 512];
  uint8_t *end = buffer + sizeof buffer, *at = end;
  for (size_t i = request.count; i-- > 0;) {
    uint8_t *value = request.type == SET ? prepend_integer(at, request.value) : prepend_header(at, NULL_VALUE, at);
    at = prepend_header(prepend_oid(value, &request.names[i]), SEQUENCE, at);
  }
  at = prepend_header(at, SEQUENCE, end);
  at = prepend_integer(prepend_integer(prepend_integer(at, request.repetitions), 0), id);
  return (Bytes){prepend_header(at, request.type, end), end};
}

void log_in(User user, Bytes (*exchange)(Bytes request)) {
  Bytes report = exchange(usm_probe(encode_pdu((Request){.type = GET}, DISCOVERY_ID), DISCOVERY_ID));
  usm_adopt_engine(report, user);
  logged_in = true;
}

Bytes encode_request(Request request, uint32_t id) {
  Bytes pdu = encode_pdu(request, id);
  if (logged_in) return usm_secure(pdu, id);
  uint8_t *at = prepend_integer(prepend_octets(pdu.start, COMMUNITY, strlen(COMMUNITY)), VERSION_2C);
  return (Bytes){prepend_header(at, SEQUENCE, pdu.end), pdu.end};
}

static Response decode_pdu(Bytes bytes) {
  uint8_t type = take_byte(&bytes);
  if (type != RESPONSE && type != REPORT) fail("an answer has PDU type 0x%02x", type);
  Bytes pdu = take_contents(&bytes);
  uint64_t id = decode_unsigned(take(&pdu, INTEGER));
  uint64_t status = decode_unsigned(take(&pdu, INTEGER));
  if (status != 0) fail("a response has error status %" PRIu64, status);
  take(&pdu, INTEGER);
  Bytes varbinds = take(&pdu, SEQUENCE);
  if (type == REPORT) {
    Varbind counter;
    take_varbind(&varbinds, &counter);
    fail("the agent reports %s", format_oid(&counter.name));
  }
  return (Response){id, varbinds};
}

static Response decode_v2c(Bytes message) {
  Bytes fields = take(&message, SEQUENCE);
  if (decode_unsigned(take(&fields, INTEGER)) != VERSION_2C) fail("a response is not SNMPv2c");
  take(&fields, OCTET_STRING);
  return decode_pdu(fields);
}

static Response decode_v3(Bytes message) {
  Opened opened = usm_open(message);
  Response response = decode_pdu(opened.pdu);
  if (!opened.auth_priv) fail("a response is not authPriv");
  if (opened.id != response.id) fail("a response has another request's msgID");
  return response;
}

Response decode_response(Bytes message) { return logged_in ? decode_v3(message) : decode_v2c(message); }

void take_varbind(Bytes *varbinds, Varbind *varbind) {
  Bytes fields = take(varbinds, SEQUENCE);
  decode_oid(take(&fields, OBJECT_IDENTIFIER), &varbind->name);
  varbind->type = take_byte(&fields);
  varbind->value = take_contents(&fields);
}
