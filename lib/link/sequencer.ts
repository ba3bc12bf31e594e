/** Anything with a place in a stream, counted in samples or in packets. */
export interface Placed {
  readonly offset: number;
  readonly length: number;
}

export interface Damage {
  /** Gaps that were never filled. */
  lost: number;
  repeated: number;
  /** Pieces that came after a later one, whether or not in time to be used. */
  reordered: number;
}

/** How many pieces may wait for an earlier one. At 20 ms each, few enough for a decoder not to notice the delay. */
export const MAX_HELD = 4;
const REMEMBERED_GAPS = 16;

/** Puts the pieces of one stream back in order, drops repeats and counts what went wrong. */
export class Sequencer<Piece extends Placed> {
  private readonly held: Piece[] = [];
  private readonly gaps: Placed[] = [];

  constructor(
    /** The offset that is expected next. */
    public next: number,
    private readonly damage: Damage,
    /** `missing` is the length of the gap before the piece. */
    private readonly deliver: (piece: Piece, missing: number) => void,
    private readonly maxHeld = MAX_HELD,
  ) {}

  get waiting(): boolean {
    return this.held.length > 0;
  }

  push(piece: Piece): void {
    const { held, damage } = this;
    if (piece.offset === this.next && !held.length) return this.pass(piece);
    if (piece.offset < this.next) {
      const late = this.gaps.some(({ offset, length }) => piece.offset >= offset && piece.offset < offset + length);
      return void damage[late ? 'reordered' : 'repeated']++;
    }
    const before = held.findLastIndex(({ offset }) => offset <= piece.offset);
    if (held[before]?.offset === piece.offset && held[before].length) return void damage.repeated++;
    if (before < held.length - 1) damage.reordered++;
    held.splice(before + 1, 0, piece);
    this.release(this.maxHeld);
  }

  /** Stops waiting for what is missing. */
  flush(): void {
    this.release(0);
  }

  private release(keep: number): void {
    const { held } = this;
    while (held.length > keep || held[0]?.offset <= this.next) {
      const [piece] = held.splice(0, 1);
      if (piece.offset < this.next) this.damage.repeated++;
      else this.pass(piece);
    }
  }

  private pass(piece: Piece): void {
    const missing = piece.offset - this.next;
    if (missing) {
      this.damage.lost++;
      if (this.gaps.push({ offset: this.next, length: missing }) > REMEMBERED_GAPS) this.gaps.shift();
    }
    this.next = piece.offset + piece.length;
    this.deliver(piece, missing);
  }
}
