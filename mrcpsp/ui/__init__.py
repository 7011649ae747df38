"""The dashboard. No other part of the package imports Streamlit."""
