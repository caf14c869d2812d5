using Moho.Benchmarks;

// Each benchmark is a class named after it: TimeTermsBenchmark is timeterms.
var benchmarks = typeof(IBenchmark).Assembly.GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(IBenchmark)))
    .ToDictionary(type => type.Name[..^"Benchmark".Length].ToLowerInvariant(), type => (IBenchmark)Activator.CreateInstance(type)!);
if (args.Length == 0 || !benchmarks.TryGetValue(args[0], out var chosen))
{
    Console.WriteLine("Usage: dotnet run -c Release --project benchmarks -- NAME [--moho PATH] [options]\n");
    foreach (var (name, benchmark) in benchmarks.OrderBy(entry => entry.Key, StringComparer.Ordinal))
    {
        Console.WriteLine($"  {name,-14}{benchmark.Usage}");
    }

    return 2;
}

using var bench = new Bench(args[1..]);
chosen.Run(bench);
return 0;
