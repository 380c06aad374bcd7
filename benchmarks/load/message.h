/* The part of SNMPv2c's encoding that a reading manager needs. Anything malformed ends the program. */
#include <stddef.h>
#include <stdint.h>

enum { INTEGER = 0x02, OCTET_STRING = 0x04, COUNTER32 = 0x41, TIMETICKS = 0x43, COUNTER64 = 0x46 };
enum { END_OF_MIB_VIEW = 0x82, GET = 0xa0, GET_NEXT = 0xa1, GET_BULK = 0xa5 };
enum { MAX_ARCS = 128 };

typedef struct {
  size_t length;
  uint32_t arcs[MAX_ARCS];
} Oid;

typedef struct {
  const uint8_t *start, *end;
} Bytes;

typedef struct {
  Oid name;
  uint8_t type;
  Bytes value;
} Varbind;

typedef struct {
  uint64_t id;
  Bytes varbinds;
} Response;

_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

int compare_oids(const Oid *a, const Oid *b);
/* The next call overwrites the text. */
const char *format_oid(const Oid *oid);

/* The next call overwrites the bytes. */
Bytes encode_request(uint8_t type, uint32_t id, uint32_t repetitions, const Oid *name);
/* Fails on an error status too. */
Response decode_response(Bytes message);
void take_varbind(Bytes *varbinds, Varbind *varbind);
uint64_t decode_unsigned(Bytes contents);
