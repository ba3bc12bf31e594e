import { VoiceProcessor } from '../../lib/voice/processor';
import { processorNode } from '../shared/processor-node';
import { form } from './form';

export default processorNode(form, { create: (settings) => new VoiceProcessor(settings) });
