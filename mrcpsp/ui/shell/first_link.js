// On a cold server Streamlit knows only the files in pages/, and calls any other address unknown before our code runs.
if (!window.mrcpspChecksFirstLink) {
  window.mrcpspChecksFirstLink = true;
  const PATIENCE_MS = 60000;
  const address = location.pathname.split("/").pop();
  const timer = setInterval(() => {
    const notice = [...document.querySelectorAll('[role="dialog"]')].find((dialog) =>
      dialog.textContent.startsWith("Page not found"));
    const isKnown = address && window.mrcpspAddresses.includes(address);
    if (notice && isKnown) notice.querySelector('[aria-label="Close"]').click();
  }, 50);
  setTimeout(clearInterval, PATIENCE_MS, timer);
}
