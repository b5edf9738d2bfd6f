"""The channel at one range: its complex response over a band, and the delays behind it."""

from ductlab.studies.channel.study import Channel

channel, estimate_seconds = Channel.functions()
