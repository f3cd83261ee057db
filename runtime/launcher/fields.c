#include "fields.h"

#include <stdlib.h>
#include <string.h>

#define FIELD_HEADER_SIZE 8u

#define SIGNATURE(name, signature) signature,
static const char *const SIGNATURES[] = {CALLS(SIGNATURE)};

static size_t padded(size_t size) { return (size + 2) & ~(size_t)1; }

static bool is_text(const uint8_t *at, uint32_t size) {
  if (size % 2 != 0 || at[size] || at[size + 1]) return false;
  for (uint32_t i = 0; i < size; i += 2)
    if (!at[i] && !at[i + 1]) return false;
  return true;
}

static bool fits(const char *signature, const Arguments *arguments) {
  uint32_t i = 0;
  for (; signature[i] && signature[i] != '*'; i++)
    if (i >= arguments->count ||
        arguments->fields[i].type != (signature[i] == 't' ? FIELD_TEXT : FIELD_INTEGER))
      return false;
  return signature[i] || i == arguments->count;
}

bool arguments_decode(uint32_t number, const uint8_t *body, uint32_t size, Arguments *arguments) {
  if (number >= sizeof SIGNATURES / sizeof *SIGNATURES || size > FRAME_TEXT_LIMIT) return false;
  arguments->count = 0;
  for (size_t at = 0; at < size;) {
    if (size - at < FIELD_HEADER_SIZE || arguments->count == FIELD_LIMIT) return false;
    uint32_t type = word_at(body + at), value = word_at(body + at + 4);
    at += FIELD_HEADER_SIZE;
    if (type > FIELD_BYTES) return false;
    arguments->fields[arguments->count++] = (Field){type, (int32_t)value, body + at};
    if (type < FIELD_TEXT) continue;
    if (value > size || padded(value) > size - at) return false;
    if (type == FIELD_TEXT && !is_text(body + at, value)) return false;
    at += padded(value);
  }
  return fits(SIGNATURES[number], arguments);
}

static void put_word(uint8_t *at, uint32_t word) {
  for (int i = 0; i < 4; i++) at[i] = (uint8_t)(word >> 8 * i);
}

/* Room for `size` more bytes, all zero. */
static uint8_t *grow(Reply *reply, size_t size) {
  if (reply->size == 0) reply->size = FRAME_HEADER_SIZE;
  reply->overflowed |= size > REPLY_LIMIT - reply->size;
  if (reply->overflowed) return NULL;
  if (reply->size + size > reply->capacity) {
    size_t capacity = reply->capacity * 2 + size + REPLY_MINIMUM;
    uint8_t *bytes = realloc(reply->bytes, capacity);
    reply->overflowed = !bytes;
    if (!bytes) return NULL;
    reply->bytes = bytes;
    reply->capacity = capacity;
  }
  uint8_t *room = memset(reply->bytes + reply->size, 0, size);
  reply->size += size;
  return room;
}

static void *add(Reply *reply, FieldType type, uint32_t number, size_t room) {
  uint8_t *at = grow(reply, FIELD_HEADER_SIZE + room);
  if (!at) return NULL;
  put_word(at, type);
  put_word(at + 4, number);
  return at + FIELD_HEADER_SIZE;
}

void reply_null(Reply *reply) { add(reply, FIELD_NULL, 0, 0); }

void reply_integer(Reply *reply, int32_t number) { add(reply, FIELD_INTEGER, (uint32_t)number, 0); }

void *reply_room(Reply *reply, FieldType type, size_t size) {
  return add(reply, type, (uint32_t)size, size > REPLY_LIMIT ? REPLY_LIMIT : padded(size));
}

void reply_clear(Reply *reply) {
  reply->size = 0;
  reply->overflowed = false;
}

bool reply_seal(Reply *reply, uint32_t number) {
  if (!grow(reply, 0)) return false;
  size_t size = reply->size;
  if (size < REPLY_MINIMUM && !grow(reply, REPLY_MINIMUM - size)) return false;
  put_word(reply->bytes, FRAME_REPLY);
  put_word(reply->bytes + 4, number);
  put_word(reply->bytes + 8, (uint32_t)(size - FRAME_HEADER_SIZE));
  return true;
}
