"""Serve the workbench."""

import argparse


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", help="the address to listen on (default: 127.0.0.1)")
    parser.add_argument("--port", type=int, help="the port to listen on (default: 8050)")


def run(arguments: argparse.Namespace) -> None:
    from dashboard.settings import Settings
    from dashboard.web.serving.serve import serve

    serve(Settings.from_environment(host=arguments.host, port=arguments.port))
