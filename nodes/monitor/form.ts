import { AUDIO_INPUT_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({ type: 'radio-monitor', label: 'monitor', role: 'audio', fields: AUDIO_INPUT_FIELDS, outputs: [] });
