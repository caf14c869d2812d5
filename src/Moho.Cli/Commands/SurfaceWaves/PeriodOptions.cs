using System.CommandLine;
using Moho.Cli.Hosting;

namespace Moho.Cli.Commands.SurfaceWaves;

internal sealed class PeriodOptions : IOptionSet
{
    private readonly Option<double[]?> periods =
        MohoCommand.Numbers("--periods", "S,...", "Periods, or FROM:TO:STEP (default: a range that suits the input).", min: double.Epsilon);
    private readonly Option<double[]?> frequencies = MohoCommand.Numbers("--frequencies", "HZ,...", "Frequencies, in place of periods.", min: double.Epsilon);

    public double[]? Read(CommandRun run) => (run.Get(periods), run.Get(frequencies)) switch
    {
        (not null, not null) => throw new InputException("Give --periods or --frequencies, not both."),
        (_, { } hertz) => Array.ConvertAll(hertz, frequency => 1 / frequency),
        var (given, _) => given,
    };
}
