/* SNMPv3 messages (RFC 3412) for one user of one engine, with HMAC-SHA-256 (RFC 7860) and AES-128 (RFC 3826). */
#pragma once
#include <stdbool.h>

#include "ber.h"

typedef struct {
  const char *name, *auth_password, *priv_password;
} User;

typedef struct {
  uint64_t id;
  /* If not, nothing has been verified: the PDU is good only for naming a Report. */
  bool auth_priv;
  Bytes pdu;
} Opened;

/* Both write their headers before the PDU, where they need up to 256 bytes. */
Bytes usm_probe(Bytes pdu, uint32_t id);
Bytes usm_secure(Bytes pdu, uint32_t id);

/* Takes the engine's ID and clock from the answer to the probe, and localises the user's keys. */
void usm_adopt_engine(Bytes report, User user);
/* Verifies and decrypts in place. */
Opened usm_open(Bytes message);
