"""The Python that serves LibreOffice: a line of JSON in, a line out, until its input closes."""

import json
import sys

from xlcovid.functions import FUNCTIONS


def answer(request: str) -> str:
    name, args = json.loads(request)
    return json.dumps(FUNCTIONS[name].for_hosts(args) if name in FUNCTIONS else [["#NAME?"]])


def main() -> None:
    for request in sys.stdin:
        print(answer(request), flush=True)


if __name__ == "__main__":
    main()
