// What a gateway needs of the equipment on either side of it.

/** Told what is wrong with a part, and told again without text when it is well. */
export type OnFault = (text: string | undefined) => void;

export interface InputSink {
  /** The samples are valid only during the call. `carrier` is for a port that knows it. */
  audio(samples: Float32Array, sampleRate: number, carrier?: boolean): void;
  /** This many samples will never come. */
  skip(count: number): void;
  /** The stream is over. More audio begins another. */
  end(cut?: boolean): void;
  /** A port that can be made to wait asks before each piece. */
  room(): Promise<void>;
  /** A packet was malformed, lost, repeated or out of order. */
  damaged(text: string): void;
  readonly fault: OnFault;
  /** No more audio will ever come. */
  exhausted(): void;
}

export interface InputPort {
  open(sink: InputSink): void | Promise<void>;
  close(): void | Promise<void>;
}

export interface OutputPort {
  readonly sampleRate: number;
  open?(fault: OnFault): void | Promise<void>;
  /** 20 ms of audio, in real time, which is the port's to keep. */
  write(samples: Float32Array): void;
  /** The transmission is over. */
  end?(): void;
  close?(): void | Promise<void>;
}

export interface Keyer {
  open?(fault: OnFault): void | Promise<void>;
  /** Resolves when the radio has confirmed it, and always settles soon. A keyer that could not unkey goes on trying. */
  set(on: boolean): Promise<void>;
  /** Rejects if the radio may still be keyed. */
  close?(): void | Promise<void>;
}

/** A carrier detect that is apart from the audio. */
export interface CarrierSource {
  open?(fault: OnFault): void | Promise<void>;
  /** Undefined while it cannot tell. */
  readonly carrier: boolean | undefined;
  close?(): void | Promise<void>;
}

export interface Address {
  readonly host: string;
  readonly port: number;
}
