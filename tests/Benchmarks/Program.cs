using System.CommandLine;
using Framewatch.Benchmarks;

var root = new RootCommand("Measures Framewatch beside its peers, and prints Markdown tables.")
{
    PapersCommand.Command(),
    PredictionExperiment.Command(),
    LivePathBenchmark.Command(),
    LiveLoadBenchmark.Command(),
    GigabitBenchmark.Command(),
    LongLinkBenchmark.Command(),
    PoorLinkBenchmark.Command(),
    HistoryBenchmark.Command(),
    TransportBenchmark.Command(),
    RoundRobinBenchmark.Command(),
    FaultsBenchmark.Command(),
    ClusterLoadBenchmark.ManyChannels(),
    ClusterLoadBenchmark.Soak(),
};
return await root.Parse(args).InvokeAsync();
