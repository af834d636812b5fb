"""What runs on the server outside any page. It loads before the first request, so it imports little.

launcher    the `streamlit` command, as `zc app` runs it
start       what a new server does while the browser loads
charting    Plotly's script
moves       the address to which a slider sends its values during a drag
"""
