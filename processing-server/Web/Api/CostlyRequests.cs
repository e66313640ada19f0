namespace Framewatch.Server.Web;

/// <summary>A class of costly routes. Each has limits of its own, so that one cannot hold up another.</summary>
/// <param name="Title">What its requests are called in a refusal.</param>
/// <param name="Working">How many may use the database or a core at once.</param>
/// <param name="Open">How many may be under way, and so hold an answer in memory.</param>
/// <param name="Streams">Its routes go on working between their writes.</param>
internal sealed record RequestClass(string Title, int Working, int Open, bool Streams = false);

/// <summary>
/// Lets only a few costly requests work at once, so that analysis keeps its cores. A request gives its turn up while it
/// waits for its client, so a slow client holds up nobody else.
/// </summary>
internal sealed class CostlyRequests(RequestDelegate next, TimeProvider time)
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(5);

    private readonly Dictionary<RequestClass, (SemaphoreSlim Open, SemaphoreSlim Working)> limits =
        ApiLimits.RequestClasses.ToDictionary(
            kind => kind, kind => (new SemaphoreSlim(kind.Open), new SemaphoreSlim(kind.Working)));

    public Task InvokeAsync(HttpContext context) =>
        context.GetEndpoint()?.Metadata.GetMetadata<RequestClass>() is { } kind ? LimitAsync(context, kind) : next(context);

    private async Task LimitAsync(HttpContext context, RequestClass kind)
    {
        var (open, working) = limits[kind];
        if (!await TryEnterAsync(open, context.RequestAborted))
        {
            context.Response.Headers.RetryAfter = $"{LongestWait.TotalSeconds}";
            await Denial.WriteAsync(
                context, StatusCodes.Status429TooManyRequests, $"{kind.Open} {kind.Title} are under way; try again shortly.");
            return;
        }

        var body = context.Response.Body;
        try
        {
            await using var turn = new TurnTakingStream(body, working, kind.Streams, context.RequestAborted);
            await turn.TakeAsync();
            context.Response.Body = turn;
            await next(context);
        }
        finally
        {
            context.Response.Body = body;
            open.Release();
        }
    }

    private async Task<bool> TryEnterAsync(SemaphoreSlim open, CancellationToken aborted)
    {
        using var timeout = new CancellationTokenSource(LongestWait, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(aborted, timeout.Token);
        try
        {
            await open.WaitAsync(either.Token);
            return true;
        }
        catch (OperationCanceledException) when (!aborted.IsCancellationRequested)
        {
            return false;
        }
    }

    /// <summary>A response's body that holds a turn to work, except while it writes.</summary>
    private sealed class TurnTakingStream(Stream body, SemaphoreSlim turns, bool takesAgain, CancellationToken aborted) : Stream
    {
        private bool hasTurn;

        public override bool CanRead => false;

        public override bool CanSeek => false;

        public override bool CanWrite => true;

        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        public async Task TakeAsync()
        {
            await turns.WaitAsync(aborted);
            hasTurn = true;
        }

        public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
        {
            GiveUp();
            await body.WriteAsync(buffer, cancellationToken);
            if (takesAgain)
            {
                await TakeAsync();
            }
        }

        public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
            WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

        public override async Task FlushAsync(CancellationToken cancellationToken)
        {
            GiveUp();
            await body.FlushAsync(cancellationToken);
            if (takesAgain)
            {
                await TakeAsync();
            }
        }

        public override void Flush() => body.Flush();

        public override void Write(byte[] buffer, int offset, int count) => body.Write(buffer, offset, count);

        public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
            GiveUp();
            base.Dispose(disposing);
        }

        private void GiveUp()
        {
            if (hasTurn)
            {
                hasTurn = false;
                turns.Release();
            }
        }
    }
}
