export const PCM_FORMAT_LABELS = {
  s16le: '16-bit signed', f32le: '32-bit float', u8: '8-bit unsigned', mulaw: 'µ-law', alaw: 'A-law',
} as const;

export type PcmFormat = keyof typeof PCM_FORMAT_LABELS;
