using Framewatch.Server.Web;

namespace Framewatch.UnitTests.Server;

public sealed class SendQueueTests
{
    [Fact]
    public void A_queue_that_is_not_read_overflows_rather_than_grow_or_skip()
    {
        var queue = new SendQueue();
        queue.Post(new byte[2 << 20], text: false);
        Assert.False(queue.Overflowed.IsCompleted);
        queue.Post(new byte[1], text: false);
        Assert.True(queue.Overflowed.IsCompleted);
    }
}
