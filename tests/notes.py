from seapath.results import notes_of


def codes(result):
    return [note.code for note in notes_of(result)]
