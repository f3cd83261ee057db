#include "frames.h"

enum { SUCCESS = 0, SKIP_REMAINING = 259, USER_EXIT = 1602, FAILURE = 1603, NOT_EXECUTED = 1626 };

uint32_t word_at(const uint8_t *at) {
  return at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16 | (uint32_t)at[3] << 24;
}

bool frame_decode(const uint8_t bytes[FRAME_HEADER_SIZE], FrameHeader *header) {
  uint32_t number = word_at(bytes + 4);
  *header = (FrameHeader){word_at(bytes), number, word_at(bytes + 8)};
  if (header->size > FRAME_TEXT_LIMIT || header->size % 2 != 0) return false;
  switch (header->kind) {
  case FRAME_LOG:
  case FRAME_CALL:
    return true;
  case FRAME_SECRETS:
    return header->size == 0;
  case FRAME_CHECKPOINT:
    return number > 0;
  case FRAME_RESULT:
    return header->size == 0 && (number == SUCCESS || number == SKIP_REMAINING ||
                                 number == USER_EXIT || number == FAILURE || number == NOT_EXECUTED);
  default:
    return false;
  }
}
