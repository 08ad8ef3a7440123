export const MIB = 1024 * 1024;
export const MAX_FILE_BYTES = 64 * MIB;
export const MAX_CONFIG_BYTES = MIB;
export const MAX_MESSAGE_BYTES = MIB;
export const MAX_DEPTH = 256;
