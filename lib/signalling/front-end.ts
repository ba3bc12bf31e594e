/** Work that several decoders of one stream need, done once by whichever of them comes to it first. */
export class FrontEnd {
  /** No decoder that shares a front end is ever further than this ahead of another, in samples. */
  static readonly MAX_LEAD = 4096;
  private readonly stages = new Map<string, unknown>();

  /** The stage with this name, which must say everything that it depends on. */
  stage<Stage>(name: string, make: () => Stage): Stage {
    if (!this.stages.has(name)) this.stages.set(name, make());
    return this.stages.get(name) as Stage;
  }
}
