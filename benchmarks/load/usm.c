#include "usm.h"

/* HMAC_CTX is the one way to keep a prepared key that OpenSSL 1.1 and 3 share. */
#define OPENSSL_API_COMPAT 0x10100000L
#include <arpa/inet.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>
#include <openssl/rand.h>
#include <string.h>

enum { VERSION_3 = 3, USM = 3, MAX_SIZE = 65507, AUTH_PRIV = 0x03, REPORTABLE = 0x04 };
enum { MAX_ENGINE_ID = 32, MAX_USER_NAME = 32, KEY_SIZE = 32, MAC_SIZE = 24, SALT_SIZE = 8 };

typedef struct {
  uint32_t id, boots, time;
  uint8_t flags;
  Bytes engine_id, user_name, mac, salt, data;
} Message;

static struct {
  uint8_t id[MAX_ENGINE_ID];
  size_t id_length;
  uint32_t boots, time;
} engine;

static const char *user_name = "";
static HMAC_CTX *hmac;
static EVP_CIPHER_CTX *encryption, *decryption;
static uint64_t salt;

static void must(bool succeeded) {
  if (!succeeded) fail("libcrypto failed");
}

static bool equals(Bytes bytes, const void *octets, size_t length) {
  return length_of(bytes) == length && memcmp(bytes.start, octets, length) == 0;
}

/* RFC 3414 A.2, with SHA-256. */
static void localise(const char *password, uint8_t key[KEY_SIZE]) {
  static uint8_t text[1 << 20];
  size_t length = strlen(password);
  if (length == 0) fail("a password is empty");
  for (size_t i = 0; i < sizeof text; i++) text[i] = password[i % length];
  must(EVP_Digest(text, sizeof text, key, NULL, EVP_sha256(), NULL));
  memcpy(text, key, KEY_SIZE);
  memcpy(text + KEY_SIZE, engine.id, engine.id_length);
  memcpy(text + KEY_SIZE + engine.id_length, key, KEY_SIZE);
  must(EVP_Digest(text, 2 * KEY_SIZE + engine.id_length, key, NULL, EVP_sha256(), NULL));
}

/* Overwrites `mac`, which lies within the message, with what it should be. */
static void sign(Bytes message, uint8_t *mac) {
  uint8_t digest[EVP_MAX_MD_SIZE];
  memset(mac, 0, MAC_SIZE);
  must(HMAC_Init_ex(hmac, NULL, 0, NULL, NULL) && HMAC_Update(hmac, message.start, length_of(message)) &&
       HMAC_Final(hmac, digest, NULL));
  memcpy(mac, digest, MAC_SIZE);
}

/* RFC 3826 3.1.2.1: the IV is the message's own boots, time and salt. */
static void apply_cipher(EVP_CIPHER_CTX *cipher, Bytes data, uint32_t boots, uint32_t time, const void *message_salt) {
  uint32_t iv[4] = {htonl(boots), htonl(time)};
  int written;
  memcpy(&iv[2], message_salt, SALT_SIZE);
  must(EVP_CipherInit_ex(cipher, NULL, NULL, NULL, (uint8_t *)iv, -1) &&
       EVP_CipherUpdate(cipher, data.start, &written, data.start, length_of(data)));
}

static Bytes scope(Bytes pdu) {
  uint8_t *at = prepend_octets(prepend_octets(pdu.start, "", 0), engine.id, engine.id_length);
  return (Bytes){prepend_header(at, SEQUENCE, pdu.end), pdu.end};
}

/* Writes all that comes before msgData, and signs the whole if `secured`. */
static Bytes encode_message(Bytes data, uint32_t id, bool secured) {
  static const uint8_t BLANK_MAC[MAC_SIZE];
  uint8_t *at = prepend_octets(data.start, &salt, secured ? SALT_SIZE : 0), *mac_end = at;
  at = prepend_octets(at, BLANK_MAC, secured ? MAC_SIZE : 0);
  at = prepend_octets(at, user_name, strlen(user_name));
  at = prepend_integer(prepend_integer(at, engine.time), engine.boots);
  at = prepend_octets(at, engine.id, engine.id_length);
  uint8_t *parameters = prepend_header(prepend_header(at, SEQUENCE, data.start), OCTET_STRING, data.start);

  uint8_t flags = REPORTABLE | (secured ? AUTH_PRIV : 0);
  at = prepend_octets(prepend_integer(parameters, USM), &flags, 1);
  at = prepend_header(prepend_integer(prepend_integer(at, MAX_SIZE), id), SEQUENCE, parameters);
  Bytes message = {prepend_header(prepend_integer(at, VERSION_3), SEQUENCE, data.end), data.end};
  if (secured) sign(message, mac_end - MAC_SIZE);
  return message;
}

static Message decode_message(Bytes bytes) {
  Message message;
  Bytes fields = take(&bytes, SEQUENCE);
  if (decode_unsigned(take(&fields, INTEGER)) != VERSION_3) fail("a response is not SNMPv3");
  Bytes header = take(&fields, SEQUENCE);
  message.id = decode_unsigned(take(&header, INTEGER));
  take(&header, INTEGER);
  Bytes flags = take(&header, OCTET_STRING);
  message.flags = take_byte(&flags);
  if (decode_unsigned(take(&header, INTEGER)) != USM) fail("a response has another security model");

  Bytes wrapped = take(&fields, OCTET_STRING), parameters = take(&wrapped, SEQUENCE);
  message.engine_id = take(&parameters, OCTET_STRING);
  message.boots = decode_unsigned(take(&parameters, INTEGER));
  message.time = decode_unsigned(take(&parameters, INTEGER));
  message.user_name = take(&parameters, OCTET_STRING);
  message.mac = take(&parameters, OCTET_STRING);
  message.salt = take(&parameters, OCTET_STRING);
  message.data = fields;
  return message;
}

Bytes usm_probe(Bytes pdu, uint32_t id) { return encode_message(scope(pdu), id, false); }

void usm_adopt_engine(Bytes report, User user) {
  Message message = decode_message(report);
  engine.id_length = length_of(message.engine_id);
  if (engine.id_length == 0 || engine.id_length > MAX_ENGINE_ID) fail("discovery gave no valid engine ID");
  memcpy(engine.id, message.engine_id.start, engine.id_length);
  /* Both agents put their clock in this Report, which saves the second exchange of RFC 3414 4. */
  engine.boots = message.boots;
  engine.time = message.time;
  if (strlen(user.name) > MAX_USER_NAME) fail("USER must have at most %d bytes", MAX_USER_NAME);
  user_name = user.name;

  uint8_t key[KEY_SIZE];
  must((hmac = HMAC_CTX_new()) && (encryption = EVP_CIPHER_CTX_new()) && (decryption = EVP_CIPHER_CTX_new()));
  localise(user.auth_password, key);
  must(HMAC_Init_ex(hmac, key, KEY_SIZE, EVP_sha256(), NULL));
  localise(user.priv_password, key);
  must(EVP_EncryptInit_ex(encryption, EVP_aes_128_cfb128(), NULL, key, NULL) &&
       EVP_DecryptInit_ex(decryption, EVP_aes_128_cfb128(), NULL, key, NULL));
  must(RAND_bytes((uint8_t *)&salt, sizeof salt) == 1);
}

Bytes usm_secure(Bytes pdu, uint32_t id) {
  Bytes scoped = scope(pdu);
  salt++;
  apply_cipher(encryption, scoped, engine.boots, engine.time, &salt);
  return encode_message((Bytes){prepend_header(scoped.start, OCTET_STRING, scoped.end), scoped.end}, id, true);
}

static void authenticate(Bytes bytes, const Message *message) {
  uint8_t claimed[MAC_SIZE];
  if (!equals(message->engine_id, engine.id, engine.id_length)) fail("a response is from another engine");
  if (!equals(message->user_name, user_name, strlen(user_name))) fail("a response is for another user");
  if (length_of(message->mac) != MAC_SIZE) fail("a response has a digest of the wrong size");
  memcpy(claimed, message->mac.start, MAC_SIZE);
  sign(bytes, message->mac.start);
  if (!equals(message->mac, claimed, MAC_SIZE)) fail("a response has a wrong digest");
  if (message->boots != engine.boots) fail("the engine has restarted");
  if (message->time > engine.time) engine.time = message->time;
}

Opened usm_open(Bytes bytes) {
  Message message = decode_message(bytes);
  bool auth_priv = (message.flags & AUTH_PRIV) == AUTH_PRIV;
  Bytes data = message.data;
  if (auth_priv) {
    authenticate(bytes, &message);
    if (length_of(message.salt) != SALT_SIZE) fail("a response has a salt of the wrong size");
    data = take(&message.data, OCTET_STRING);
    apply_cipher(decryption, data, message.boots, message.time, message.salt.start);
  }
  Bytes scoped = take(&data, SEQUENCE);
  take(&scoped, OCTET_STRING);
  take(&scoped, OCTET_STRING);
  return (Opened){message.id, auth_priv, scoped};
}
