import pytest

from seapath import InputError
from seapath.geo.sites import Position, parse_position


@pytest.mark.parametrize(
    "text",
    [
        "38.53, -28.63",
        "38.53,-28.63",
        "38.53\t−28.63",
        "(38.53, -28.63)",
        "38,53; -28,63",
        "38,53 -28,63",
        "38,53, -28,63",
        "38.53°, -28.63°",
        "38.53° -28.63°",
        "38.53n 28.63w",
        "38.53° N, 28.63° W",
        "28.63 W 38.53 N",
        "38.53 north 28.63 west",
        "N38°31.8' W028°37.8'",
        "N 38 31.8, W 28 37.8",
        "38º 31,8’ N 28º 37,8’ W",
        "38-31.8N 028-37.8W",
        "38°31′48″N 28°37′48″W",
        "38°31'48''N/28°37'48''W",
        "38°31'48\" -28°37'48\"",
        "38:31:48, -28:37:48",
        "38 31 48 N 28 37 48 W",
        "383148N 0283748W",
        "3831.800,N,02837.800,W",
        "lon=-28.63 lat=38.53",
        "Latitude: 38.53, Longitude: -28.63",
        '{"lat": 38.53, "lng": -28.63}',
        "geo:38.53,-28.63",
        "maps/@38.53,-28.63,12z",
        "https://www.google.com/maps/place/X/@38.5,-28.7,15z/data=!3d1!4d2!8m2!3d38.53!4d-28.63?entry=ttu",
        "https://www.google.com/maps/place/38%C2%B031'48.0%22N+28%C2%B037'48.0%22W/@38.5,-28.7,15z",
        "https://www.google.com/maps/search/?api=1&query=38.53%2C-28.63",
        "https://maps.google.com/?ll=38.5,-28.7&q=38.53,-28.63",
        "https://www.openstreetmap.org/?mlat=38.53&mlon=-28.63#map=12/38.5/-28.7",
        "https://www.openstreetmap.org/#map=12/38.53/-28.63",
        "https://yandex.com/maps/?ll=-28.63%2C38.53&z=12",
        "geo:0,0?q=38.53,-28.63(Horta)",
        "38°31'.8N 028°37'.8W",
        "38°31',8 N – 28°37',8 W",
        "38°31·8'N-28°37·8'W",
        "N38°31.8' - W028°37.8'",
        "38°.53N 28°.63W",
        "383148N 283748W",
        "38d31.8'N 28d37.8'W",
        "38N31.8 28W37.8",
        "3831.8N 2837.8W",
        "+3831.8-02837.8/",
        "$GPGGA,123519,3831.800,N,02837.800,W,1,08,0.9,5.4,M,46.9,M,,*47",
        str(Position(38.53, 331.37)),
    ],
)
def test_one_place_however_it_is_written(text):
    assert parse_position(text) == pytest.approx((38.53, -28.63), abs=1e-9)


@pytest.mark.parametrize(
    ("text", "expected"), [("-0°30', 6°15'", (-0.5, 6.25)), ("8S 35E", (-8, 35)), ("38,28", (38, 28))]
)
def test_signs_and_whole_degrees(text, expected):
    assert parse_position(text) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not a position"),
        ("Horta", "not a position"),
        ("38.53", "not a position"),
        ("38,53,28,63", "not a position"),
        ("38 31 28 37", "not a position"),
        ("38.5N 28.6S", "one of E and W"),
        ("38.5N -28.6W", "both a minus sign and W"),
        ("38°61'N 28°W", "under 60"),
        ("139.7, 35.6", "swapped"),
        ("5044.013N 37.977W", "different forms"),
        ("503942N 13530W", "different forms"),
        ("https://www.google.com/maps/place/Horta/@38.5,-28.7,15z", "centre of the map"),
        ("https://maps.app.goo.gl/abc", "no coordinates"),
        ("38°31'8N 28°37'8W", "seconds or decimals"),
        ("38, 400", "longitude lies"),
    ],
)
def test_what_is_no_position_is_told_why(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_position(text)
