"""The `streamlit` command, without its look-up of this computer's public address. `zc app` runs this.

Streamlit asks a public service for that address to print it, and again to judge a connection that comes from
another site's page. No setting stops the second.
"""

from streamlit import net_util
from streamlit.web import cli

if __name__ == "__main__":
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    cli.main(prog_name="streamlit")
