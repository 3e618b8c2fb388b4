"""Names that people may give a device, and the Markdown that shows each as text."""

_ORDINARY = (
    "Lobby display 2",
    "NEC M551 192.168.0.10",
    "Hall (left): no. 2, Ann's",
    '{id} "A"',
    "ロビー\u3000左",
)
MARKDOWN_OF = {name: name for name in _ORDINARY} | {
    "Bar *left* [menu](http://127.0.0.1/)": r"Bar \*left\* \[menu\](http\://127.0.0.1/)",
    "<b>A</b> &amp; `B`": r"\<b\>A\</b\> \&amp; \`B\`",
    r"_A_ ~B~ | C\D": r"\_A\_ \~B\~ \| C\\D",
    "WWW.example.org a@example.org": r"WWW\.example.org a\@example.org",
    "# 1": r"\# 1",
    "- A-1": r"\- A-1",
    "12. Floor 1. Left": r"12\. Floor 1. Left",
    "    1) A\n\n\tB": r"1\) A B",
}
