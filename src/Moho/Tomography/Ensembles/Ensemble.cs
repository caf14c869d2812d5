using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Layered;
using Moho.Surveys;

namespace Moho.Tomography;

/// <summary>One inversion of perturbed picks from a perturbed start.</summary>
/// <param name="RelativeMisfit">Its chi-squared, with outliers capped, over what a good member should reach.</param>
/// <param name="Values">The velocity at each node of the ensemble's grid, then each boundary's depth at each column.</param>
public sealed record EnsembleMember(int Index, double RelativeMisfit, float[] Values);

/// <summary>
/// Error bars by randomising and then optimising (Oliver, He and Reynolds 1996). Each member adds fresh noise to the picks, and both
/// starts near and is held towards its own random model. What the picks fix is alike in all members, and the rest scatters.
/// A member depends only on its index and the seed, so members can be run in any order and on any number of machines.
/// </summary>
public abstract class Ensemble
{
    private protected Ensemble()
    {
    }

    /// <summary>The inversion of the picks as they are. Members are given on its grid, and for its reflectors.</summary>
    public abstract GridModel Best { get; }

    public abstract RayCoverage Coverage { get; }

    public abstract Survey Survey { get; }

    public abstract IReadOnlyList<Warning> Warnings { get; }

    /// <summary>The noise that members are given, as a multiple of the picks' uncertainties. It is above 1 if the picks fit worse than those imply.</summary>
    public abstract double NoiseFactor { get; }

    /// <summary>An ensemble of tomograms. The picks are inverted once here, to learn how far the ground departs from the starting model.</summary>
    public static Ensemble OfGrid(Survey survey, TomographyOptions? options = null, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default) =>
        new GridEnsemble(survey, options ?? new(), progress, cancellation);

    /// <summary>An ensemble of layered inversions, whose free nodes are perturbed by the velocity and depth errors of the options.</summary>
    public static Ensemble OfLayers(
        Survey survey, LayeredModel2D start, LayeredInversionOptions? options = null, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default) =>
        new LayeredEnsemble(survey, start, options ?? new(), progress, cancellation);

    /// <summary>Runs members 0 to count - 1 and sums them up.</summary>
    /// <param name="contoursKmS">Velocities whose depths are also given bands.</param>
    public EnsembleSummary Run(int count = 100, int seed = 1, IReadOnlyList<double>? contoursKmS = null, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        var members = new EnsembleMember[count];
        Run([.. Enumerable.Range(0, count)], seed, member => members[member.Index] = member, progress, cancellation);
        return Summarise(members, contoursKmS);
    }

    /// <summary>Runs chosen members side by side, handing each over, from any thread, as soon as it is done.</summary>
    public void Run(IReadOnlyList<int> indices, int seed, Action<EnsembleMember> receive, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        var (done, threads) = (0, Threads.Limit);
        try
        {
            Threads.For(indices.Count, i =>
            {
                Threads.Limit = Math.Max(1, threads / indices.Count);
                var (model, misfit) = Invert(new(seed, indices[i]), cancellation);
                var depths = model.Reflectors.SelectMany(reflector => model.X.Select(reflector.Depth.At));
                receive(new(indices[i], misfit, [.. model.Velocities.Concat(depths).Select(value => (float)value)]));
                progress?.Report(new("Running members", Interlocked.Increment(ref done) / (double)indices.Count));
            }, cancellation);
        }
        finally
        {
            Threads.Limit = threads;
        }
    }

    /// <summary>The mean and spread of members, which are read once each. Give them in order of index for a result that repeats exactly.</summary>
    /// <param name="contoursKmS">By default 7.6 km/s, the usual mark of the Moho, if there are no reflectors and the model reaches it.</param>
    public EnsembleSummary Summarise(IEnumerable<EnsembleMember> members, IReadOnlyList<double>? contoursKmS = null) => EnsembleStatistics.Of(this, members, contoursKmS);

    private protected abstract (GridModel Model, double RelativeMisfit) Invert(SeededRandom random, CancellationToken cancellation);
}
