// Fetches and compiles the chart code in the background, so that the first chart does not have to wait for it.
if (!window.mrcpspFetchesCharts) {
  window.mrcpspFetchesCharts = true;
  const app = document.querySelector('script[type="module"][src*="static/js/"]');
  for (const name of app ? window.mrcpspChartCode : []) {
    const link = Object.assign(document.createElement("link"), { rel: "modulepreload", href: new URL(name, app.src) });
    document.head.append(link);
  }
}
