# Every bid whose channel has an id: a fixed one for the four large channels, or else the URL's.
- where: { bid: { defined: true } }
- deepGet: bid
- lookup:
    from: { apple: '0', google: '1', facebook: '2', baidu: '3' }
    on: { expr: lower(channel) }
    as: channelId
- assign:
    channelId: { expr: 'channelId ?? extract(url, /[?&]channel_id=([^&]*)/)' }
- where: channelId != null
- select: [auction, bidder, price, channel, channelId]
