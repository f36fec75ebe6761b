/** The report's style sheet. It is a module so that it is compiled and installed with the code. */
export const PAGE_STYLE = `
:root { --ink: #172033; --soft: #5b6577; --rule: #e2e6ed; --paper: #f4f6f9; --accent: #2563eb; }
* { box-sizing: border-box; }
html { scrollbar-gutter: stable; }
body { margin: 0; background: var(--paper); color: var(--ink); font: 14px/1.45 system-ui, sans-serif; }
main, footer { max-width: 1680px; margin: auto; padding: 0 28px; }
figure { margin: 0; }
header { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 18px; padding: 22px 0 6px; }
h1 { margin: 0; font-size: 28px; letter-spacing: -0.02em; overflow-wrap: anywhere; }
h2 { margin: 0 0 10px; font-size: 17px; font-weight: 600; overflow-wrap: anywhere; }
header p { margin: 0; color: var(--soft); font-size: 15px; }
output, td { font-variant-numeric: tabular-nums; }

nav { position: sticky; top: 0; z-index: 2; display: grid; gap: 9px; padding: 10px 0 12px; background: var(--paper); }
.controls, .controls label, .time, #legend, .actions { display: flex; align-items: center; gap: 8px; }
.controls { flex-wrap: wrap; gap: 8px 26px; color: var(--soft); }
.time { flex: 1 1 280px; gap: 12px; }
#time { flex: 1; min-width: 0; }
#clock { min-width: 84px; color: var(--ink); font-weight: 600; }
input { accent-color: var(--accent); }
select, button {
  max-width: 240px; height: 32px; padding: 0 11px; border: 1px solid #cfd5df; border-radius: 7px;
  background: white; color: var(--ink); font: inherit; cursor: pointer;
}
button:hover, select:hover { border-color: var(--accent); }
button:disabled { opacity: 0.4; cursor: default; }
#play { width: 68px; border: 0; background: var(--accent); color: white; font-weight: 600; }
#legend { flex-wrap: wrap; gap: 6px; }
#legend label {
  padding: 2px 11px 2px 9px; border: 1px solid var(--rule); border-radius: 14px;
  background: white; font-size: 13px; cursor: pointer;
}
#legend input { position: absolute; opacity: 0; pointer-events: none; }
#legend label:has(:focus-visible) { outline: 2px solid var(--accent); }
#legend input:not(:checked) + .name { opacity: 0.4; text-decoration: line-through; }
.name i { display: inline-block; width: 10px; height: 10px; margin-right: 7px; border-radius: 50%; }

.card {
  position: relative; min-width: 0; margin-bottom: 16px; padding: 16px 22px;
  border: 1px solid var(--rule); border-radius: 12px; background: white; box-shadow: 0 1px 2px #1720330a;
}
.pair { display: flex; flex-wrap: wrap; gap: 0 16px; }
#results { flex: 2 1 760px; }
.pair > #fields, .pair > #slice { flex: 1 1 520px; }
#cost { flex: 1 1 380px; }
.hint { margin: 6px 0 0; color: var(--soft); font-size: 12.5px; }
.hint + div { margin-top: 18px; }
.problem { padding: 10px 14px; border-radius: 8px; background: #fef2f2; color: #991b1b; }
.actions { justify-content: flex-end; }
.actions button { height: 27px; font-size: 13px; }
@media (min-width: 900px) {
  .actions { position: absolute; top: 15px; right: 22px; }
  #slice h2 { margin-right: 280px; }
}

.stage { display: flex; justify-content: center; align-items: flex-start; gap: 18px; }
.panels { display: grid; gap: 14px; }
#colour-bar { position: sticky; top: 130px; margin-top: 28px; }
.panel figcaption { display: flex; height: 28px; margin-left: var(--left); }
.panel .name { overflow: hidden; font-weight: 600; text-overflow: ellipsis; white-space: nowrap; }
.panel output {
  position: absolute; top: 7px; right: 7px; padding: 1px 8px; border-radius: 6px;
  background: #172033d9; color: white; font-weight: 600; pointer-events: none;
}
.stack { position: relative; }
.stack canvas { display: block; }
.picture, .overlay { position: absolute; top: 0; left: var(--left); }
.picture { background: #f1f3f6; }
.stale .picture { opacity: 0.55; }
.overlay, #line-plot { touch-action: none; user-select: none; }
.remark {
  position: absolute; right: 0; bottom: var(--bottom); left: var(--left); max-height: 60%; margin: 8px;
  padding: 6px 9px; overflow: hidden; border-radius: 6px; background: #fffffff0; color: #991b1b; font-size: 12px;
  overflow-wrap: anywhere; pointer-events: none;
}
.remark:empty, .panel output:empty { display: none; }
.remarks p { margin: 2px 0; color: #991b1b; font-size: 13px; }
.remarks .name { color: var(--ink); }
.small-chart { min-width: 0; }
.small-chart figcaption { margin: 0 0 2px 62px; font-weight: 600; }

.scroller { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 8px 0 8px 18px; text-align: right; }
td { white-space: nowrap; }
th:first-child { padding-left: 0; text-align: left; }
thead th { color: var(--soft); font-size: 12.5px; font-weight: 500; vertical-align: bottom; }
tbody th { font-weight: 500; }
tbody tr:not(.reason) { border-top: 1px solid var(--rule); }
.reason td { padding: 0 0 8px 17px; color: #991b1b; font-size: 13px; text-align: left; white-space: pre-wrap; }
.best { color: #047857; font-weight: 700; }
.badge { margin-left: 9px; padding: 1px 8px; border-radius: 9px; font-size: 12px; }
.failed { background: #fee2e2; color: #991b1b; }
.stopped { background: #fef3c7; color: #92400e; }
dl { display: flex; flex-wrap: wrap; gap: 10px 40px; margin: 0 0 8px; }
dt { color: var(--soft); font-size: 12.5px; }
dd { margin: 0; overflow-wrap: anywhere; }
#configuration th:first-child { width: 22%; }
#configuration th, #configuration td { text-align: left; white-space: normal; }

#notes, footer { color: var(--soft); font-size: 12.5px; }
#notes p { margin: 0 0 4px; }
footer { padding-bottom: 28px; }
summary { cursor: pointer; }
pre { white-space: pre-wrap; }
`;
