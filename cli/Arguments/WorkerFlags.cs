using System.CommandLine;
using Framewatch.Analysis;
using Framewatch.Frames;

namespace Framewatch.Cli;

/// <summary>The flags that say how the kernels run.</summary>
internal sealed class WorkerFlags
{
    private readonly Option<int?> threads = new Option<int?>("--threads")
    {
        Description = $"Stripe workers; it never changes a value [default: {DefaultThreads}]",
        HelpName = "N",
    }.Between(1, StripePool.MaxThreads);

    private readonly Option<string> simd = new("--simd")
    {
        Description = "The vector width; it never changes a value [default: the best that this processor has]",
        HelpName = "scalar|128|256|512",
    };

    public static int DefaultThreads => Math.Min(Environment.ProcessorCount, 8);

    public void AddTo(Command command)
    {
        command.Add(threads);
        command.Add(simd);
    }

    public StripePool StartPool(ParseResult call) => new(call.GetValue(threads) ?? DefaultThreads);

    public SimdLevel Simd(ParseResult call)
    {
        var text = call.GetValue(simd);
        var level = text switch
        {
            null => SimdSupport.Best,
            "scalar" => SimdLevel.Scalar,
            "128" => SimdLevel.Bits128,
            "256" => SimdLevel.Bits256,
            "512" => SimdLevel.Bits512,
            _ => throw new CommandException($"--simd takes scalar, 128, 256 or 512, not '{text}'"),
        };
        return SimdSupport.IsAvailable(level)
            ? level
            : throw new CommandException(
                $"this processor has no {text}-bit vectors; its widest are {(int)SimdSupport.Available[^1]}");
    }
}
