"""How an answer cites a step that was proved by hand, and not checked by machine."""


def by_hand(step: str, title: str) -> str:
    """Name a step and the section that proves it, for the `rests_on` list of an answer.

    `title` is a heading of the written proofs. They are pages of the manual, and `revpca report`
    prints them in its supplement, so a user of the installed package can open them too.
    """
    return f'{step}, proved by hand under "{title}" in the supplement that `revpca report` writes'
