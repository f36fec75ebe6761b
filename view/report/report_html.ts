import { createHash } from "node:crypto";
import { pageData } from "./page_data.ts";
import { PAGE_STYLE } from "./page_style.ts";
import type { Report } from "./report_data.ts";
import { fitToBudget } from "./size_budget.ts";
import { viewerBundle } from "./viewer_bundle.ts";

// The viewer adds about 0.8 MB.
const DATA_BYTES = 19_100_000;

/** One self-contained page of at most about 20 MB that shows a run or compares several. */
export async function reportHtml(report: Report): Promise<string> {
  const [data, { script, licences }] = await Promise.all([fitToBudget(pageData(report), DATA_BYTES), viewerBundle()]);
  const scriptHash = createHash("sha256").update(script).digest("base64");
  const policy = `default-src 'none'; script-src 'sha256-${scriptHash}'; style-src 'unsafe-inline'; img-src data:`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escapeHtml(report.title)}</title>
<style>${PAGE_STYLE}</style>
</head>
<body>
<main aria-busy="true"><noscript>This report needs JavaScript.</noscript></main>
<footer>
<details><summary>Made with Alfven, vtk.js and Observable Plot. Licences</summary>
<pre>${escapeHtml(licences)}</pre></details>
</footer>
<script id="data" type="application/json">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}

function escapeHtml(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
