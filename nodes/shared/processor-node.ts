import type { NodeInitializer } from 'node-red';
import type { Processor } from '../../lib/dsp/blocks';
import type { Settings } from '../../lib/settings/fields';
import { AudioInput } from './audio-input';
import { type Behaviour, type NodeContext, defineNode } from './define-node';
import type { AudioInputFields, NodeForm } from './form';
import { FrameWriter } from './frame-writer';
import { MAX_CHANNELS } from './message';

export interface ProcessorParts<S> {
  /** When a message changes the settings in mid-stream, a processor without `retune` is replaced and its tail left out. */
  create(settings: S): Processor & { retune?(settings: S): void };
  /** What the node is doing, for the status. */
  describe?(settings: S): string;
}

/** The behaviour of a processor node, for one that adds to it. */
export function processing<F extends AudioInputFields>(context: NodeContext<F>, parts: ProcessorParts<Settings<F>>): AudioInput<F> & Behaviour {
  // Settings that a processor refuses should show on deploying, not when audio first comes.
  parts.create(context.settings);
  // A stream that broke off and resumes goes on under the same id, or a transmitter would send its remainder as a new page.
  const broken = new Map<string, FrameWriter>();
  const input: AudioInput<F> = new AudioInput(context, {
    overlapping: true,
    open(stream) {
      let processor = parts.create(stream.settings);
      const key = `${stream.topic}\0${stream.id}`;
      const writer = (stream.origin > 0 && broken.get(key))
        || new FrameWriter((frame) => context.send(0, frame), Math.round(stream.time + 1000 * stream.origin));
      broken.delete(key);
      const report = (): void => parts.describe && input.status.report(stream.topic, parts.describe(stream.settings));
      report();
      return {
        push: (samples) => writer.write(stream.msg, processor.process(samples), stream.carrier === undefined ? {} : { carrier: stream.carrier }),
        end(cut) {
          writer.end(stream.msg, processor.end(), cut);
          if (cut) broken.set(key, writer);
          if (broken.size > MAX_CHANNELS) broken.delete([...broken.keys()][0]);
        },
        retune(settings) {
          if (processor.retune) processor.retune(settings);
          else processor = parts.create(settings);
          report();
        },
      };
    },
  });
  return input;
}

/** A node that turns each stream of frames into another, with a tail after its end. */
export function processorNode<F extends AudioInputFields>(form: NodeForm<F>, parts: ProcessorParts<NoInfer<Settings<F>>>): NodeInitializer {
  return defineNode(form, (context) => processing(context, parts));
}
