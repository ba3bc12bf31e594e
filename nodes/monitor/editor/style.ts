// Colours come from the editor's theme, except on the waterfall, which is dark in every theme.
export const STYLE = `<style>
.radio-monitor { height: 100%; display: flex; flex-direction: column; font-size: 12px; color: var(--red-ui-primary-text-color); }
.red-ui-editor .radio-monitor > input[type=text] { flex: none; width: auto; height: 26px; margin: 6px 8px 2px; font-size: 12px; }
.red-ui-editor .radio-monitor-notice { margin: 10px; text-align: center; color: var(--red-ui-secondary-text-color); }
.radio-monitor-notice:empty { display: none; }
.radio-monitor-list { flex: 1; min-height: 0; overflow: hidden auto; }
.radio-monitor-card { padding: 6px 8px; border-bottom: 1px solid var(--red-ui-secondary-border-color); }
.radio-monitor-card header { display: flex; align-items: center; gap: 4px; margin-bottom: 4px; white-space: nowrap; }
.radio-monitor-title { flex: 1; overflow: hidden; text-overflow: ellipsis; font-size: 13px; }
.radio-monitor-owner { margin-left: 6px; font-size: 12px; color: var(--red-ui-secondary-text-color); }
.radio-monitor-level { font-variant-numeric: tabular-nums; color: var(--red-ui-secondary-text-color); }
.radio-monitor-meter { flex: none; width: 44px; height: 6px; overflow: hidden; border-radius: 3px; background: var(--red-ui-secondary-border-color); }
.radio-monitor-meter div { width: 0; height: 100%; background: #3fa66f; }
.radio-monitor-clipping .radio-monitor-meter div { background: var(--red-ui-text-color-error); }
.radio-monitor-clipping .radio-monitor-level { font-weight: bold; color: var(--red-ui-text-color-error); }
.red-ui-editor .radio-monitor button.red-ui-button { flex: none; width: 24px; padding: 0; }
.red-ui-editor .radio-monitor button.red-ui-button[aria-pressed=true] { border-color: #2b7d52; background: #2b7d52 !important; color: #fff !important; }
.radio-monitor-waterfall { display: flex; overflow: hidden; border-radius: 4px; background: #1b1e33; font-size: 10px; line-height: 12px; user-select: none; }
.radio-monitor-axis { position: relative; flex: none; width: 32px; color: #a9aec9; }
.radio-monitor-axis::before { content: 'Hz'; position: absolute; top: 16px; right: 4px; }
.radio-monitor-axis span { position: absolute; right: 4px; margin-top: -6px; }
.radio-monitor-plot { position: relative; flex: 1; overflow: hidden; cursor: crosshair; }
.radio-monitor-plot :is(canvas, output), .radio-monitor-marks * { position: absolute; white-space: nowrap; pointer-events: none; }
.radio-monitor-plot output { top: 33px; left: 3px; padding: 1px 4px; border-radius: 2px; background: #000c; color: #fff; font-size: 11px; }
.radio-monitor-plot output:empty { display: none; }
.radio-monitor-marks div { height: 7px; margin-left: -1px; border: solid #7fe8b4; border-width: 2px 1px 0; }
.radio-monitor-marks span { padding: 0 3px; border-radius: 2px; background: #7fe8b4; color: #0b2418; font-weight: bold; line-height: 13px; }
.red-ui-editor .radio-monitor-events { height: 90px; margin: 4px 0 0; padding: 0; overflow: hidden auto; list-style: none; }
.radio-monitor-events:empty::before { content: 'No events yet.'; color: var(--red-ui-secondary-text-color); }
.red-ui-editor .radio-monitor-events li { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; line-height: 18px; cursor: pointer; }
.radio-monitor-events li:hover { background: var(--red-ui-secondary-background-hover); }
.radio-monitor-events li > :not(:empty) { margin-right: 6px; }
.radio-monitor-events :is(time, span) { font-variant-numeric: tabular-nums; color: var(--red-ui-secondary-text-color); }
.radio-monitor-events em { font-style: normal; }
</style>`;
