#include "ber.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void fail(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vfprintf(stderr, format, arguments);
  fputc('\n', stderr);
  exit(1);
}

int compare_oids(const Oid *a, const Oid *b) {
  for (size_t i = 0; i < a->length && i < b->length; i++) {
    if (a->arcs[i] != b->arcs[i]) return a->arcs[i] < b->arcs[i] ? -1 : 1;
  }
  return (int)a->length - (int)b->length;
}

const char *format_oid(const Oid *oid) {
  static char text[MAX_ARCS * 11 + 1];
  char *end = text;
  for (size_t i = 0; i < oid->length; i++) end += sprintf(end, ".%" PRIu32, oid->arcs[i]);
  return text + 1;
}

uint8_t *prepend_header(uint8_t *at, uint8_t tag, const uint8_t *end) {
  size_t length = end - at;
  *--at = length;
  if (length > 0x7f) {
    *--at = length >> 8;
    *--at = 0x82;
  }
  *--at = tag;
  return at;
}

uint8_t *prepend_integer(uint8_t *end, uint32_t value) {
  uint8_t *at = end;
  do *--at = value;
  while ((value >>= 8) || *at & 0x80);
  return prepend_header(at, INTEGER, end);
}

uint8_t *prepend_oid(uint8_t *end, const Oid *oid) {
  uint8_t *at = end;
  for (size_t i = oid->length - 1; i > 0; i--) {
    uint32_t arc = oid->arcs[i] + (i == 1 ? oid->arcs[0] * 40 : 0);
    *--at = arc & 0x7f;
    while (arc >>= 7) *--at = arc | 0x80;
  }
  return prepend_header(at, OBJECT_IDENTIFIER, end);
}

uint8_t *prepend_octets(uint8_t *end, const void *octets, size_t length) {
  return prepend_header(memcpy(end - length, octets, length), OCTET_STRING, end);
}

uint8_t take_byte(Bytes *bytes) {
  if (bytes->start == bytes->end) fail("a response is cut short");
  return *bytes->start++;
}

Bytes take_contents(Bytes *bytes) {
  size_t length = take_byte(bytes);
  if (length > 0x7f) {
    int count = length & 0x7f;
    for (length = 0; count > 0; count--) length = length << 8 | take_byte(bytes);
  }
  if (length > (size_t)(bytes->end - bytes->start)) fail("a response is cut short");
  bytes->start += length;
  return (Bytes){bytes->start - length, bytes->start};
}

Bytes take(Bytes *bytes, uint8_t tag) {
  uint8_t found = take_byte(bytes);
  if (found != tag) fail("a response has tag 0x%02x in place of 0x%02x", found, tag);
  return take_contents(bytes);
}

uint64_t decode_unsigned(Bytes contents) {
  uint64_t value = take_byte(&contents);
  if (value & 0x80) fail("a response has a negative number");
  while (contents.start < contents.end) {
    if (value >> 56) fail("a response has a number of more than 64 bits");
    value = value << 8 | take_byte(&contents);
  }
  return value;
}

void decode_oid(Bytes contents, Oid *oid) {
  oid->length = 1;
  do {
    uint32_t arc = 0;
    uint8_t byte;
    do arc = arc << 7 | ((byte = take_byte(&contents)) & 0x7f);
    while (byte & 0x80);
    if (oid->length == MAX_ARCS) fail("a response has a name of more than %d arcs", MAX_ARCS);
    oid->arcs[oid->length++] = arc;
  } while (contents.start < contents.end);
  oid->arcs[0] = oid->arcs[1] < 80 ? oid->arcs[1] / 40 : 2;
  oid->arcs[1] -= oid->arcs[0] * 40;
}
