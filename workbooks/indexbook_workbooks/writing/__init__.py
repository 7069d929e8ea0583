"""Write placed sheets and pages with XlsxWriter."""
