import type { EditorRED } from 'node-red';
import type { EditorHooks } from '../../shared/editor/definition';
import { Sidebar } from './sidebar';

declare const RED: EditorRED;

const TAB = 'radio-monitor';

let sidebar: Sidebar | undefined;

const hooks: EditorHooks = {
  onpaletteadd() {
    sidebar = new Sidebar();
    const tab = { id: TAB, name: 'Radio monitor', label: 'radio', iconClass: 'fa fa-signal', pinned: true, enableOnEdit: true };
    RED.sidebar.addTab({ ...tab, content: sidebar.element[0] });
  },
  onpaletteremove() {
    sidebar?.close();
    RED.sidebar.removeTab(TAB);
  },
  prepare() {
    const show = $('<button type="button" class="red-ui-button"><i class="fa fa-signal"></i> Show the sidebar</button>')
      .on('click', () => RED.sidebar.show(TAB));
    $('<div class="form-row">').append('<label></label> ', show).insertAfter('#node-input-name-row');
  },
};

export default hooks;
