"""The dashboard: `streamlit run app.py`."""

from mrcpsp.ui.main import main

main()
