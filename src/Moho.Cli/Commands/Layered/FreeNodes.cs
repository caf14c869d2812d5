using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Models;
using Moho.Rays.Layered;

namespace Moho.Cli.Commands.Layered;

/// <summary>The choice of which nodes of a layered model an inversion may change.</summary>
internal sealed class FreeNodes : IOptionSet
{
    private static readonly string[] Kinds = ["depths", "velocities", "reflectors"];

    private readonly Option<string[]?> free = MohoCommand.Parsed<string[]?>(
        "--free", "KINDS", "Ignore a layered model's flags and free these: all, or some of depths,velocities,reflectors.", Parse);

    public bool IsGiven(CommandRun run) => run.Get(free) is [_, ..];

    public LayeredModel2D Apply(CommandRun run, LayeredModel2D model) =>
        run.Get(free) is [_, ..] kinds ? model.WithFree(kinds.Contains("depths"), kinds.Contains("velocities"), kinds.Contains("reflectors")) : model;

    private static string[] Parse(string text) => text == "all" ? Kinds
        : text.Split(',') is var kinds && kinds.All(Kinds.Contains) ? kinds
        : throw new InputException($"give all, or some of {string.Join(',', Kinds)}.");
}
