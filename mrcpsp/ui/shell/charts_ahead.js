// Loads the chart code while the server still works on a tab's first page, so that no chart has to wait for it.
// A browser runs a module only once. If this fails, Streamlit loads the code when a chart needs it.
{
  const app = document.querySelector('script[type="module"][src*="static/js/"]');
  for (const name of app ? window.mrcpspChartCode : []) import(new URL(name, app.src)).catch(() => {});
}
