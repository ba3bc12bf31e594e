// The public library. Everything exported here is supported in every later release.
export { type DecoderName, type EncoderName, type Options, type SignalDecoder, createDecoder, encode } from './signalling/library';
export type { SignalEvent } from './signalling/events';
export * from './chips';
