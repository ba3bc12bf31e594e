import type { NodeInitializer } from 'node-red';
import { CORE_RATE, type Processor } from '../../lib/dsp/blocks';
import type { Settings } from '../../lib/settings/fields';
import { AudioInput } from './audio-input';
import { type Behaviour, type NodeContext, defineNode } from './define-node';
import type { AudioInputFields, NodeForm } from './form';
import { FrameWriter } from './frame-writer';
import { MAX_CHANNELS } from './message';

interface ProcessorParts<S> {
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
      const writer = (stream.origin > 0 && broken.get(key)) || new FrameWriter((frame) => context.send(0, frame), stream.time);
      broken.delete(key);
      // Audio that is missing from the start must still be missed further on.
      writer.offset = Math.max(writer.offset, Math.round(stream.origin * CORE_RATE));
      let lost = false;
      const report = (): void => parts.describe && input.status.report(stream.topic, parts.describe(stream.settings));
      report();
      return {
        markLost: () => void (lost = true),
        push(samples) {
          let output = processor.process(samples);
          // A gap is filled, so that a tone runs on through it. Leaving out one sample keeps a damaged page from passing for whole.
          if (lost && output.length) [output, writer.offset, lost] = [output.subarray(1), writer.offset + 1, false];
          writer.write(stream.msg, output, stream.carrier === undefined ? {} : { carrier: stream.carrier });
        },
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
