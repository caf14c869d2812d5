using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Reflection;
using Moho.Surveys;

namespace Moho.Cli.Commands.FlatLayers;

/// <summary>The correction of picks to a level in the basement.</summary>
internal sealed class DatumOptions : IOptionSet
{
    private readonly Option<double?> datum = MohoCommand.Number("--datum-depth", "KM",
        "Correct the picks to this depth below sea level, through the cover that the Pg time terms give.", -10, 1000);
    private readonly Option<double?> cover = CommonOptions.CoverVelocity();

    public double? DepthKm(CommandRun run) => run.Get(datum);

    public double? CoverKmS(CommandRun run) => run.Get(cover);

    public LinePicks Apply(CommandRun run, Survey survey, LinePicks line) => run.Get(datum) is { } depthKm ? Datum.Correct(survey, line, depthKm, run.Get(cover)) : line;
}
