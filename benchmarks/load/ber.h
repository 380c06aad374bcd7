/* The part of BER that a reading manager needs. Anything malformed ends the program. */
#pragma once
#include <stddef.h>
#include <stdint.h>

enum { INTEGER = 0x02, OCTET_STRING = 0x04, NULL_VALUE = 0x05, OBJECT_IDENTIFIER = 0x06, SEQUENCE = 0x30 };
enum { MAX_ARCS = 128 };

typedef struct {
  size_t length;
  uint32_t arcs[MAX_ARCS];
} Oid;

/* Not const: messages are encrypted and decrypted where they lie. */
typedef struct {
  uint8_t *start, *end;
} Bytes;

static inline size_t length_of(Bytes bytes) { return bytes.end - bytes.start; }

_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

int compare_oids(const Oid *a, const Oid *b);
/* The next call overwrites the text. */
const char *format_oid(const Oid *oid);

/* Requests are written backwards, so that each length is known by the time it is needed. Each returns the new start. */
uint8_t *prepend_header(uint8_t *at, uint8_t tag, const uint8_t *end);
uint8_t *prepend_integer(uint8_t *end, uint32_t value);
uint8_t *prepend_oid(uint8_t *end, const Oid *oid);
uint8_t *prepend_octets(uint8_t *end, const void *octets, size_t length);

uint8_t take_byte(Bytes *bytes);
/* Takes a length and what it covers. */
Bytes take_contents(Bytes *bytes);
Bytes take(Bytes *bytes, uint8_t tag);
uint64_t decode_unsigned(Bytes contents);
void decode_oid(Bytes contents, Oid *oid);
