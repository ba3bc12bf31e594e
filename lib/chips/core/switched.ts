/** A part of a chip that exists while a register bit enables it, and starts afresh each time. */
export class Switched<Part> {
  part?: Part;
  private builtFor?: string;

  /** A change of `settings` starts it afresh too. Returns whether it was switched or restarted. */
  update(enabled: number | boolean, build: () => Part, ...settings: number[]): boolean {
    const key = enabled ? settings.join() : undefined;
    if (key === this.builtFor) return false;
    this.builtFor = key;
    this.part = enabled ? build() : undefined;
    return true;
  }
}
