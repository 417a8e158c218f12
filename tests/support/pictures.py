"""Images for tests, whose four quarters have four colours."""

import pyvips

RED, GREEN, BLUE, WHITE = [255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 255]


def quarters(width=1200, height=800):
    blank = pyvips.Image.black(width // 2, height // 2)
    parts = [blank.new_from_image(colour) for colour in (RED, GREEN, BLUE, WHITE)]
    return pyvips.Image.arrayjoin(parts, across=2).copy(interpretation="srgb")


def picture(path, width=1200, height=800):
    quarters(width, height).write_to_file(str(path))
    return path


def seen(content):
    """Returns an image's size and the pure colour nearest to its first pixel."""
    image = pyvips.Image.new_from_buffer(content, "")
    return image.width, image.height, [255 * (value > 127) for value in image(0, 0)]


def manifest(*labels):
    canvases = [
        {
            "@type": "sc:Canvas",
            "label": label,
            "width": 100,
            "height": 200,
            "images": [{"resource": {"@id": f"https://example.org/{number}.jpg"}}],
        }
        for number, label in enumerate(labels, 1)
    ]
    return {"@type": "sc:Manifest", "label": "A book", "sequences": [{"canvases": canvases}]}
