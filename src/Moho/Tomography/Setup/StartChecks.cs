using Moho.Numerics;

namespace Moho.Tomography.Setup;

/// <summary>Catches a starting model that belongs to another survey, another datum or other units.</summary>
internal static class StartChecks
{
    public static void Run(ProfilePicks data, StartingModel start)
    {
        var grid = start.Smooth;
        var slack = 0.002 * (grid.X[^1] - grid.X[0]);
        var aloft = new HashSet<string>();
        foreach (var (index, request) in start.Requests.Index())
        {
            var (source, receiver) = data.Ends(data.Picks[index]);
            foreach (var (site, place) in (ReadOnlySpan<(Surveys.Site, Forward.Place)>)[(source, request.Source), (receiver, request.Receiver)])
            {
                var below = place.Z - grid.SurfaceAt(place.X);
                if (site.XKm < grid.X[0] - slack || site.XKm > grid.X[^1] + slack || below > grid.Below[^1])
                {
                    throw new InputException(
                        $"Site {site.Id}, at x = {site.XKm:G6} km and {place.Z:G4} km deep, is outside the model, which runs from x = {grid.X[0]:G6} to {grid.X[^1]:G6} km " +
                        $"and {grid.Below[^1]:G4} km below the surface. Use a larger model, and check that both are in km from the same origin.");
                }

                if (below < grid.Below[0] - (grid.Below[1] - grid.Below[0]) && !(grid.HasWater && place.Z >= 0))
                {
                    aloft.Add(site.Id);
                }
            }
        }

        if (aloft.Count > 0)
        {
            data.Warnings.Add(new("site-in-air", $"Sites above the model's surface are put on it: {Prose.List(aloft)}. Check that the model and the sites share a datum."));
        }

        if (Statistics.Median(grid.Velocities.Where((_, node) => node % 97 == 0)) is > 30 and var typical)
        {
            throw new InputException($"The starting model's velocities are around {typical:N0}, which must be m/s. Give them in km/s.");
        }

        foreach (var reflector in grid.Reflectors)
        {
            var outside = grid.X.Where((x, column) => reflector.Depth.At(x) - grid.Surface[column] is var below && (below <= 0 || below > grid.Below[^1])).Count();
            if (outside > grid.Columns / 2)
            {
                throw new InputException($"The reflector of {reflector.Phase} lies outside the model, which reaches {grid.Below[^1]:G4} km below the surface. Its depths must be in km below sea level.");
            }
        }
    }
}
