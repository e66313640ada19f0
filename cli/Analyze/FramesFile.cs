using Framewatch.Analysis;

namespace Framewatch.Cli;

/// <summary>The table behind <c>--frames</c>.</summary>
internal sealed class FramesFile : IDisposable
{
    private readonly StreamWriter writer;

    public FramesFile(string path, params IEnumerable<string?> inputs)
    {
        writer = new StreamWriter(OutputFile.Create(path, inputs)) { NewLine = "\n" };
        FrameTable.WriteHeader(writer);
        writer.WriteLine();
    }

    public void Write(FrameResult result)
    {
        FrameTable.WriteRow(writer, result.Number, result.Time, result.Values);
        writer.WriteLine();
    }

    public void Dispose() => writer.Dispose();
}
